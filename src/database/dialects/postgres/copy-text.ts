import { createEscaper } from '../../../core/escaping.js';
import { createAsciiTable, MAX_NUMBER_BYTES, writeNumber, writePlainText } from '../../../core/utf8.js';
import { prepareValue } from './protocol.js';

const TAB = 9;
const NEWLINE = 10;
const BACKSLASH = 92;
const LETTER_N = 78;
/** UTF-8 takes at most three bytes for a UTF-16 code unit, and an escape takes two. */
export const MAX_BYTES_PER_CHARACTER = 3;
/** The least that a piece of a COPY holds, unless it is the last of its slice. */
const PIECE_BYTES = 32 * 1024;
const ESTIMATED_BYTES_PER_VALUE = 32;
/** A piece ends with the row that fills it, so its buffer needs some more room. */
const SPARE_BYTES = 4096;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const CHARACTERS_TO_ESCAPE = createAsciiTable(Object.keys(ESCAPES).join(''));
const escapeText = createEscaper(ESCAPES);

/** Encodes rows in the text format of COPY, in pieces that end with a row. Each piece overwrites the one before. */
export function* encodeCopyText(values: readonly unknown[], width: number): Generator<Buffer> {
  const encoder = new CopyTextEncoder(values, width);
  while (encoder.nextIndex < values.length) {
    yield encoder.encodePiece();
  }
}

class CopyTextEncoder {
  nextIndex = 0;
  private bytes: Buffer;

  constructor(
    private readonly values: readonly unknown[],
    private readonly width: number,
  ) {
    this.bytes = Buffer.allocUnsafe(Math.min(values.length * ESTIMATED_BYTES_PER_VALUE, PIECE_BYTES + SPARE_BYTES));
  }

  encodePiece(): Buffer {
    const { values, width } = this;
    let { bytes, nextIndex } = this;
    let size = 0;
    while (nextIndex < values.length && size < PIECE_BYTES) {
      for (let column = 0; column < width; column++) {
        const value = values[nextIndex];
        nextIndex++;
        // Nulls and numbers are written without being made into text first.
        const text = value === null || typeof value === 'number' ? '' : toText(value);
        const neededBytes = size + MAX_NUMBER_BYTES + 1 + text.length * MAX_BYTES_PER_CHARACTER;
        if (neededBytes > bytes.length) {
          bytes = Buffer.concat([bytes.subarray(0, size)], neededBytes + PIECE_BYTES);
          this.bytes = bytes;
        }
        if (typeof value === 'number') {
          size = writeNumber(value, bytes, size);
        } else if (value !== null) {
          size = writeText(text, bytes, size);
        } else {
          bytes[size] = BACKSLASH;
          bytes[size + 1] = LETTER_N;
          size += 2;
        }
        bytes[size] = TAB;
        size++;
      }
      bytes[size - 1] = NEWLINE;
    }
    this.nextIndex = nextIndex;
    return bytes.subarray(0, size);
  }
}

/** Writes text with COPY's escapes, and returns the offset after it. */
function writeText(text: string, bytes: Buffer, start: number): number {
  const end = writePlainText(text, bytes, start, CHARACTERS_TO_ESCAPE);
  if (end >= 0) {
    return end;
  }
  return start + bytes.write(escapeText(text), start);
}

/** Spells a value that is not null as the server reads it. */
export function toText(value: unknown): string {
  if (typeof value === 'string') {
    return value;
  }
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return String(value);
  }
  const prepared = prepareValue(value);
  return typeof prepared === 'string' ? prepared : `\\x${prepared.toString('hex')}`;
}
