import { prepareValue } from './postgres-protocol.js';

const PIECE_BYTES = 64 * 1024;
const [TAB, NEWLINE, SPACE, BACKSLASH, LETTER_N, DELETE] = [9, 10, 32, 92, 78, 127] as const;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Rows in the text format of PostgreSQL's COPY, in pieces that end with a row. */
export function* copyText(values: readonly unknown[], width: number): Generator<Buffer> {
  for (let next = 0; next < values.length;) {
    const piece = encodePiece(values, width, next);
    next = piece.next;
    yield piece.bytes;
  }
}

function encodePiece(values: readonly unknown[], width: number, next: number) {
  let bytes = Buffer.allocUnsafe(PIECE_BYTES + 4096);
  let size = 0;
  while (next < values.length && size < PIECE_BYTES) {
    for (let column = 0; column < width; column++) {
      const value = values[next++];
      const text = typeof value === 'string' ? value : value === null ? '' : textOf(value);
      const room = size + text.length * 3 + 3;
      if (room > bytes.length) bytes = Buffer.concat([bytes.subarray(0, size)], room + PIECE_BYTES);
      if (value === null) {
        bytes[size++] = BACKSLASH;
        bytes[size++] = LETTER_N;
      } else size = writeText(text, bytes, size);
      bytes[size++] = TAB;
    }
    bytes[size - 1] = NEWLINE;
  }
  return { bytes: bytes.subarray(0, size), next };
}

/** Most cells are short and plain, and for those a loop beats a native call. */
function writeText(text: string, bytes: Buffer, start: number): number {
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < SPACE || code > DELETE || code === BACKSLASH) {
      return (
        start +
        bytes.write(
          text.replace(/[\\\t\n\r]/g, (special) => ESCAPES[special]!),
          start,
        )
      );
    }
    bytes[start + index] = code;
  }
  return start + length;
}

function textOf(value: unknown): string {
  if (typeof value === 'number') return String(value);
  const prepared = prepareValue(value);
  return typeof prepared === 'string' ? prepared : `\\x${prepared.toString('hex')}`;
}
