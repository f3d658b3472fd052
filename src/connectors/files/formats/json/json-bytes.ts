/// <reference lib="es2024.string" />
import { writePlainText, writeQuotedText } from '../../../../core/utf8.js';
import type { Column } from '../../write/columns.js';
import { jsonText } from '../../write/value-text.js';

const SPACE = 32;
const QUOTE = 34;
const BACKSLASH = 92;
const MAX_ROW_BYTES_ESTIMATE = 1024;

/** A control character is left to `jsonText`. A quote and a backslash get a backslash. */
const ESCAPES = new Uint8Array(0x80).fill(1, 0, SPACE);
ESCAPES[QUOTE] = BACKSLASH;
ESCAPES[BACKSLASH] = BACKSLASH;
const NO_ESCAPES = new Uint8Array(0x80);

/** Writes JSON Lines with listed columns straight to UTF-8, without joining the text of each line. */
export class JsonLinesBytes {
  private readonly ending: Buffer;
  /** The bytes that a row took last time, from which the next buffer is sized. */
  private rowBytes = 64;

  constructor(lineEnd: string) {
    this.ending = Buffer.from(`}${lineEnd}`);
  }

  /** Returns undefined when a value's text has half of a surrogate pair. */
  encode<Item>(items: readonly Item[], columns: readonly Column<Item>[]): Buffer | undefined {
    const { ending } = this;
    const starts = columns.map(({ heading }, index) =>
      Buffer.from(`${index > 0 ? ',' : '{'}${JSON.stringify(heading)}:`),
    );
    let bytes = Buffer.allocUnsafe(items.length * this.rowBytes);
    let size = 0;
    for (let row = 0; row < items.length; row++) {
      for (let index = 0; index < columns.length; index++) {
        const column = columns[index]!;
        const start = starts[index]!;
        const value = column.get(items[row]!);
        const isText = typeof value === 'string';
        let text = isText ? value : (jsonText(value, column.heading) ?? 'null');
        bytes = withRoom(bytes, size, start.length + text.length * 2 + 2 + ending.length);
        size = append(start, bytes, size);
        const end = isText
          ? writeQuotedText(text, bytes, size, ESCAPES)
          : writePlainText(text, bytes, size, NO_ESCAPES);
        if (end >= 0) {
          size = end;
          continue;
        }
        text = isText ? jsonText(value, column.heading)! : text;
        if (!text.isWellFormed()) {
          return undefined;
        }
        bytes = withRoom(bytes, size, Buffer.byteLength(text) + ending.length);
        size += bytes.write(text, size);
      }
      size = append(ending, bytes, size);
    }
    this.rowBytes = Math.min(Math.ceil((size * 1.1) / items.length), MAX_ROW_BYTES_ESTIMATE);
    return bytes.subarray(0, size);
  }
}

/** A loop is faster than a native call for so few bytes. */
function append(piece: Buffer, bytes: Buffer, start: number): number {
  const { length } = piece;
  for (let index = 0; index < length; index++) {
    bytes[start + index] = piece[index]!;
  }
  return start + length;
}

function withRoom(bytes: Buffer<ArrayBuffer>, size: number, byteCount: number): Buffer<ArrayBuffer> {
  return size + byteCount <= bytes.length ? bytes : Buffer.concat([bytes.subarray(0, size)], 2 * size + byteCount);
}
