import { asciiSet, COUNT_BYTES, isCount, writeCount, writePlainText } from '../../../core/utf8.js';
import { PIECE_BYTES, prepareValue } from './protocol.js';

const [TAB, NEWLINE, BACKSLASH, LETTER_N] = [9, 10, 92, 78] as const;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const SPECIAL = asciiSet(Object.keys(ESCAPES).join(''));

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
        const room = size + COUNT_BYTES + 1 + (text === undefined ? 0 : text.length * 3);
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

function writeText(text: string, bytes: Buffer, start: number): number {
  const end = writePlainText(text, bytes, start, SPECIAL);
  if (end >= 0) return end;
  const escaped = text.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]!);
  return start + bytes.write(escaped, start);
}

function textOf(value: unknown): string {
  if (typeof value === 'number') return String(value);
  const prepared = prepareValue(value);
  return typeof prepared === 'string' ? prepared : `\\x${prepared.toString('hex')}`;
}
