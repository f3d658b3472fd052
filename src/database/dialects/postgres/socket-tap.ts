import type { Duplex } from 'node:stream';

const [PARSE_COMPLETE, DATA_ROW, READY_FOR_QUERY] = [0x31, 0x44, 0x5a];
const ANSWER_START = Buffer.from([PARSE_COMPLETE, 0, 0, 0, 4]);
const [MINUS, ZERO] = [45, 48];
const HEADER_BYTES = 5;
/** Longer text is checked faster by the decoder. */
const MAX_SHORT_BYTES = 64;
/** A cell that is cut from a text keeps all of it alive. Only a large row makes more than this of a packet. */
const MAX_TEXT_BYTES = 256 * 1024;

export interface RowSink {
  /** For each column, whether it holds integers of 32 bits at most. Those come as numbers, and all else as text. */
  readonly integers: readonly boolean[];
  add(cells: unknown[]): void;
}

type Listener = (bytes: Buffer) => void;

/**
 * Takes the rows out of the answer to a query before the driver sees them, and passes all other messages on. The
 * driver makes a native call for each cell, which is most of what reading costs. Here a packet becomes text once.
 *
 * Call it just before sending Parse, and end with Sync. It steps aside at the end of the answer, and at once if that
 * begins otherwise than expected, so the caller must also take rows from the driver.
 */
export function tapRows(socket: Duplex, sink: RowSink): void {
  const [driver, ...others] = socket.listeners('data') as Listener[];
  if (driver && others.length === 0) new RowTap(socket, driver, sink).begin();
}

class RowTap {
  private readonly listener = this.receive.bind(this);
  private hasBegun = false;
  /** The start of a message, and how many bytes it lacks at least. */
  private held: Buffer[] = [];
  private lacking = 0;

  constructor(
    private readonly socket: Duplex,
    private readonly driver: Listener,
    private readonly sink: RowSink,
  ) {}

  begin(): void {
    this.socket.on('data', this.listener).off('data', this.driver);
  }

  private receive(packet: Buffer): void {
    // Anything else may be the rest of a notice that the driver has the start of.
    if (!this.hasBegun && !packet.subarray(0, HEADER_BYTES).equals(ANSWER_START)) return this.end(packet);
    this.hasBegun = true;
    this.held.push(packet);
    if ((this.lacking -= packet.length) > 0) return;
    const bytes = this.held.length === 1 ? packet : Buffer.concat(this.held);
    const { sink } = this;
    let text: string | undefined;
    let at = 0;
    for (;;) {
      const end = at + (at + HEADER_BYTES > bytes.length ? HEADER_BYTES : 1 + int32At(bytes, at + 1));
      if ((this.lacking = end - bytes.length) > 0) break;
      if (bytes[at] === READY_FOR_QUERY) return this.end(bytes.subarray(at));
      if (bytes[at] !== DATA_ROW) this.driver(bytes.subarray(at, end));
      else sink.add(cellsAt(bytes, at + HEADER_BYTES, (text ??= textOf(bytes)), sink.integers));
      at = end;
    }
    this.held = at < bytes.length ? [bytes.subarray(at)] : [];
  }

  private end(rest: Buffer): void {
    this.socket.on('data', this.driver).off('data', this.listener);
    this.driver(rest);
  }
}

/** The bytes, one character each, or nothing when they are too many. */
function textOf(bytes: Buffer): string {
  return bytes.length > MAX_TEXT_BYTES ? '' : bytes.toString('latin1');
}

function cellsAt(bytes: Buffer, start: number, text: string, integers: readonly boolean[]): unknown[] {
  const cells = new Array<unknown>((bytes[start]! << 8) | bytes[start + 1]!);
  for (let index = 0, end = start + 2; index < cells.length; index++) {
    const length = int32At(bytes, end);
    const from = end + 4;
    end = from + Math.max(length, 0);
    if (length < 0) cells[index] = null;
    else if (integers[index]) cells[index] = integerAt(bytes, from, end);
    else if (end <= text.length && isShortAscii(bytes, from, end)) cells[index] = text.slice(from, end);
    else cells[index] = bytes.toString('utf8', from, end);
  }
  return cells;
}

function integerAt(bytes: Buffer, from: number, to: number): number {
  if (bytes[from] === MINUS) return -integerAt(bytes, from + 1, to);
  let value = 0;
  for (let at = from; at < to; at++) value = value * 10 + bytes[at]! - ZERO;
  return value;
}

function isShortAscii(bytes: Buffer, from: number, to: number): boolean {
  if (to - from > MAX_SHORT_BYTES) return false;
  let bits = 0;
  for (let at = from; at < to; at++) bits |= bytes[at]!;
  return bits < 0x80;
}

function int32At(bytes: Buffer, at: number): number {
  return (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
}
