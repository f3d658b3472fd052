/* Most cells are short, and need no escape. For those, a loop that writes their bytes beats a native call. */

const ZERO = 48;
const MAX_SHORT_LENGTH = 64;

/** The most that `writeCount` writes. */
export const COUNT_BYTES = 10;

/** A table in which these ASCII characters have a 1. */
export function asciiSet(characters: string): Uint8Array {
  return Uint8Array.from({ length: 0x80 }, (_, code) => Number(characters.includes(String.fromCharCode(code))));
}

export function isCount(value: unknown): value is number {
  return typeof value === 'number' && (value | 0) === value && value >= 0;
}

/** Writes the digits, and returns where they end. */
export function writeCount(count: number, bytes: Uint8Array, start: number): number {
  let end = start + 1;
  for (let rest = count; rest >= 10; rest = (rest / 10) | 0) end++;
  for (let rest = count, at = end - 1; at >= start; rest = (rest / 10) | 0) bytes[at--] = ZERO + (rest % 10);
  return end;
}

/** Returns where the text ends, or -1 if it is long, has a `special` character, or one of more than two bytes. */
export function writePlainText(text: string, bytes: Uint8Array, start: number, special: Uint8Array): number {
  const { length } = text;
  if (length > MAX_SHORT_LENGTH) return -1;
  let end = start;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x80) {
      if (special[code] === 1) return -1;
      bytes[end++] = code;
    } else if (code < 0x800) {
      bytes[end++] = 0xc0 | (code >> 6);
      bytes[end++] = 0x80 | (code & 0x3f);
    } else return -1;
  }
  return end;
}
