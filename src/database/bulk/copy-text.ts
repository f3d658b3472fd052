import { PIECE_BYTES, prepareValue } from './postgres-protocol.js';

const [TAB, NEWLINE, SPACE, ZERO, BACKSLASH, LETTER_N] = [9, 10, 32, 48, 92, 78] as const;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const MAX_SHORT_LENGTH = 64;
/** The digits of a 32-bit number, and the tab after it. */
const SMALL_CELL_BYTES = 11;

/** Rows in the text format of PostgreSQL's COPY, in pieces that end with a row. Each piece overwrites the one before. */
export function* copyText(values: readonly unknown[], width: number): Generator<Buffer> {
  const encoder = new Encoder(values, width);
  while (encoder.next < values.length) yield encoder.piece();
}

class Encoder {
  next = 0;
  private bytes: Buffer;

  constructor(
    private readonly values: readonly unknown[],
    private readonly width: number,
  ) {
    this.bytes = Buffer.allocUnsafe(Math.min(values.length * 32, PIECE_BYTES + 4096));
  }

  piece(): Buffer {
    const { values, width } = this;
    let { bytes, next } = this;
    let size = 0;
    while (next < values.length && size < PIECE_BYTES) {
      for (let column = 0; column < width; column++) {
        const value = values[next++];
        const text = typeof value === 'string' ? value : value === null || isCount(value) ? undefined : textOf(value);
        const room = size + SMALL_CELL_BYTES + (text === undefined ? 0 : text.length * 3);
        if (room > bytes.length) bytes = this.bytes = Buffer.concat([bytes.subarray(0, size)], room + PIECE_BYTES);
        if (text !== undefined) size = writeText(text, bytes, size);
        else if (value !== null) size = writeCount(value as number, bytes, size);
        else {
          bytes[size++] = BACKSLASH;
          bytes[size++] = LETTER_N;
        }
        bytes[size++] = TAB;
      }
      bytes[size - 1] = NEWLINE;
    }
    this.next = next;
    return bytes.subarray(0, size);
  }
}

function isCount(value: unknown): boolean {
  return typeof value === 'number' && (value | 0) === value && value >= 0;
}

function writeCount(count: number, bytes: Buffer, start: number): number {
  let end = start + 1;
  for (let rest = count; rest >= 10; rest = (rest / 10) | 0) end++;
  for (let rest = count, at = end - 1; at >= start; rest = (rest / 10) | 0) bytes[at--] = ZERO + (rest % 10);
  return end;
}

/** Most cells are short, with nothing to escape and at most two bytes to a letter. For those a loop beats a native call. */
function writeText(text: string, bytes: Buffer, start: number): number {
  const { length } = text;
  if (length > MAX_SHORT_LENGTH) return writeAnyText(text, bytes, start);
  let end = start;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < SPACE || code === BACKSLASH || code >= 0x800) return writeAnyText(text, bytes, start);
    if (code < 0x80) bytes[end++] = code;
    else {
      bytes[end++] = 0xc0 | (code >> 6);
      bytes[end++] = 0x80 | (code & 0x3f);
    }
  }
  return end;
}

function writeAnyText(text: string, bytes: Buffer, start: number): number {
  const escaped = text.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]!);
  return start + bytes.write(escaped, start);
}

function textOf(value: unknown): string {
  if (typeof value === 'number') return String(value);
  const prepared = prepareValue(value);
  return typeof prepared === 'string' ? prepared : `\\x${prepared.toString('hex')}`;
}
