/* These functions write cells as UTF-8. Most cells are short and need no escaping, and for those a loop is faster than a native call. */

const QUOTE = 34;
const DIGIT_ZERO = 48;
const MAX_SHORT_TEXT_LENGTH = 64;

/** The most bytes that `writeDigits` writes. */
export const MAX_DIGIT_BYTES = 10;

/** Creates a table, indexed by ASCII code, that has a 1 for each of these characters and a 0 for all others. */
export function createAsciiTable(characters: string): Uint8Array {
  return Uint8Array.from({ length: 0x80 }, (_, code) => Number(characters.includes(String.fromCharCode(code))));
}

/** Whether a value is a whole number from 0 to 2^31 - 1, which is what `writeDigits` can write. */
export function isNonNegativeInt32(value: unknown): value is number {
  return typeof value === 'number' && (value | 0) === value && value >= 0;
}

/** Writes a number's decimal digits at `start`, and returns the offset after them. */
export function writeDigits(value: number, bytes: Uint8Array, start: number): number {
  // The first loop counts the digits, and the second writes them from the last to the first. `| 0` drops the fraction.
  let end = start + 1;
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) {
    end++;
  }
  let rest = value;
  for (let offset = end - 1; offset >= start; offset--) {
    bytes[offset] = DIGIT_ZERO + (rest % 10);
    rest = (rest / 10) | 0;
  }
  return end;
}

/**
 * Writes short text at `start`, and returns the offset after it. It returns -1 if the text is long, or has a character
 * that takes more than two bytes. The caller must then write the text in another way.
 * @param specialCharacters For each ASCII code: 0 to write it, 1 to return -1, or the byte to write in front of it.
 */
export function writePlainText(text: string, bytes: Uint8Array, start: number, specialCharacters: Uint8Array): number {
  const { length } = text;
  if (length > MAX_SHORT_TEXT_LENGTH) {
    return -1;
  }
  let end = start;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x80) {
      const escape = specialCharacters[code]!;
      if (escape !== 0) {
        if (escape === 1) {
          return -1;
        }
        bytes[end] = escape;
        end += 1;
      }
      bytes[end] = code;
      end += 1;
    } else if (code < 0x800) {
      // UTF-8 writes these as two bytes: 110xxxxx 10xxxxxx.
      bytes[end] = 0xc0 | (code >> 6);
      bytes[end + 1] = 0x80 | (code & 0x3f);
      end += 2;
    } else {
      return -1;
    }
  }
  return end;
}

/** Like `writePlainText`, between double quotes. */
export function writeQuotedText(text: string, bytes: Uint8Array, start: number, specialCharacters: Uint8Array): number {
  const end = writePlainText(text, bytes, start + 1, specialCharacters);
  if (end < 0) {
    return end;
  }
  bytes[start] = QUOTE;
  bytes[end] = QUOTE;
  return end + 1;
}
