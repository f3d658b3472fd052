import type { Duplex } from 'node:stream';

/** The first byte of a message tells its type. */
const PARSE_COMPLETE = 0x31;
const DATA_ROW = 0x44;
const READY_FOR_QUERY = 0x5a;
const RESPONSE_START = Buffer.from([PARSE_COMPLETE, 0, 0, 0, 4]);
const MINUS = 45;
const ZERO = 48;
/** A message begins with its type and four bytes of length. The length counts itself, but not the type. */
const HEADER_BYTES = 5;
/** Longer text is checked faster by the decoder. */
const MAX_SHORT_BYTES = 64;
/** A cell that is cut from a text keeps all of it alive. Only a large row makes more than this of a packet. */
const MAX_TEXT_BYTES = 256 * 1024;

/** Receives the rows that the tap decodes. */
export interface RowSink {
  /** For each column, whether it holds integers of 32 bits at most. Those come as numbers, and all else as text. */
  readonly integers: readonly boolean[];
  add(cells: unknown[]): void;
}

type Listener = (bytes: Buffer) => void;

/**
 * Takes the rows out of the response to a query before the driver sees them, and passes all other messages on. The
 * driver makes a native call for each cell, which is most of what reading costs. Here a packet becomes text once.
 *
 * Call it just before sending Parse, and end with Sync. It detaches at the end of the response, and at once if that
 * begins otherwise than expected, so the caller must also take rows from the driver.
 */
export function tapRows(socket: Duplex, sink: RowSink): void {
  const [driverListener, ...others] = socket.listeners('data') as Listener[];
  if (driverListener && others.length === 0) {
    new RowTap(socket, driverListener, sink).attach();
  }
}

class RowTap {
  private readonly listener = this.receive.bind(this);
  private hasBegun = false;
  /** The packets that hold the start of an incomplete message. */
  private heldPackets: Buffer[] = [];
  /** How many more bytes that message needs, at least. */
  private missingBytes = 0;

  constructor(
    private readonly socket: Duplex,
    private readonly driverListener: Listener,
    private readonly sink: RowSink,
  ) {}

  attach(): void {
    this.socket.on('data', this.listener).off('data', this.driverListener);
  }

  private receive(packet: Buffer): void {
    // Anything else may be the rest of a notice that the driver has the start of.
    if (!this.hasBegun && !packet.subarray(0, HEADER_BYTES).equals(RESPONSE_START)) {
      return this.detach(packet);
    }
    this.hasBegun = true;
    this.heldPackets.push(packet);
    this.missingBytes -= packet.length;
    if (this.missingBytes > 0) {
      return;
    }
    const bytes = this.heldPackets.length === 1 ? packet : Buffer.concat(this.heldPackets);
    const { sink } = this;
    let text: string | undefined;
    let offset = 0;
    for (;;) {
      const hasHeader = offset + HEADER_BYTES <= bytes.length;
      const end = offset + (hasHeader ? 1 + readInt32(bytes, offset + 1) : HEADER_BYTES);
      this.missingBytes = end - bytes.length;
      if (this.missingBytes > 0) {
        break;
      }
      if (bytes[offset] === READY_FOR_QUERY) {
        return this.detach(bytes.subarray(offset));
      }
      if (bytes[offset] === DATA_ROW) {
        text ??= toLatin1Text(bytes);
        sink.add(readCells(bytes, offset + HEADER_BYTES, text, sink.integers));
      } else {
        this.driverListener(bytes.subarray(offset, end));
      }
      offset = end;
    }
    this.heldPackets = offset < bytes.length ? [bytes.subarray(offset)] : [];
  }

  /** Gives the socket back to the driver, with the bytes that the tap has not used. */
  private detach(rest: Buffer): void {
    this.socket.on('data', this.driverListener).off('data', this.listener);
    this.driverListener(rest);
  }
}

/** Decodes the bytes as one character each, or gives no text when they are too many. */
function toLatin1Text(bytes: Buffer): string {
  return bytes.length > MAX_TEXT_BYTES ? '' : bytes.toString('latin1');
}

/** Decodes a DataRow message: two bytes count the cells, and each cell has four bytes of length, or -1 for null. */
function readCells(bytes: Buffer, start: number, text: string, integers: readonly boolean[]): unknown[] {
  const cells = new Array<unknown>((bytes[start]! << 8) | bytes[start + 1]!);
  let end = start + 2;
  for (let index = 0; index < cells.length; index++) {
    const length = readInt32(bytes, end);
    const from = end + 4;
    end = from + Math.max(length, 0);
    if (length < 0) {
      cells[index] = null;
    } else if (integers[index]) {
      cells[index] = readDecimalInteger(bytes, from, end);
    } else if (end <= text.length && isShortAscii(bytes, from, end)) {
      cells[index] = text.slice(from, end);
    } else {
      cells[index] = bytes.toString('utf8', from, end);
    }
  }
  return cells;
}

function readDecimalInteger(bytes: Buffer, from: number, to: number): number {
  if (bytes[from] === MINUS) {
    return -readDecimalInteger(bytes, from + 1, to);
  }
  let value = 0;
  for (let offset = from; offset < to; offset++) {
    value = value * 10 + bytes[offset]! - ZERO;
  }
  return value;
}

function isShortAscii(bytes: Buffer, from: number, to: number): boolean {
  if (to - from > MAX_SHORT_BYTES) {
    return false;
  }
  let bits = 0;
  for (let offset = from; offset < to; offset++) {
    bits |= bytes[offset]!;
  }
  return bits < 0x80;
}

function readInt32(bytes: Buffer, offset: number): number {
  return (bytes[offset]! << 24) | (bytes[offset + 1]! << 16) | (bytes[offset + 2]! << 8) | bytes[offset + 3]!;
}
