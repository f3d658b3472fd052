/* These functions write cells as UTF-8. Most cells are short and need no escaping, and for those a loop is faster than a native call. */

const QUOTE = 34;
const MINUS = 45;
const POINT = 46;
const DIGIT_ZERO = 48;
const MAX_SHORT_TEXT_LENGTH = 64;

/** The most bytes that `writeNumber` writes, as for -0.0000012345678901234567. */
export const MAX_NUMBER_BYTES = 25;
/** `writePlainNumber` splits a long number into parts of so many digits, which are small enough for integer arithmetic. */
const PART_DIGITS = 9;
const PART_LIMIT = 1e9;
const MAX_PLAIN_WHOLE = 1e15;
const MAX_PLAIN_FRACTIONAL = 1e9;
const PLAIN_PLACES = 4;
const PLAIN_SCALE = 1e4;

/** Creates a table, indexed by ASCII code, that has a 1 for each of these characters and a 0 for all others. */
export function createAsciiTable(characters: string): Uint8Array {
  return Uint8Array.from({ length: 0x80 }, (_, code) => Number(characters.includes(String.fromCharCode(code))));
}

/** Writes a number at `start` as `String` spells it, and returns the offset after it. */
export function writeNumber(value: number, bytes: Buffer, start: number): number {
  const end = writePlainNumber(value, bytes, start);
  return end >= 0 ? end : start + bytes.write(String(value), start, 'latin1');
}

/**
 * Returns -1 for a number that is very large or has more than four decimal places. Any other has so few digits that they
 * are the shortest spelling of its float.
 */
function writePlainNumber(value: number, bytes: Uint8Array, start: number): number {
  if (value < 0) {
    bytes[start] = MINUS;
    return writePlainNumber(-value, bytes, start + 1);
  }
  if (Number.isInteger(value)) {
    return value < MAX_PLAIN_WHOLE ? writeWholeNumber(value, bytes, start) : -1;
  }
  const scaled = Math.round(value * PLAIN_SCALE);
  if (scaled / PLAIN_SCALE !== value || value >= MAX_PLAIN_FRACTIONAL) {
    return -1;
  }
  const whole = Math.floor(value);
  const point = writeWholeNumber(whole, bytes, start);
  bytes[point] = POINT;
  let end = writeDigits(scaled - whole * PLAIN_SCALE, PLAIN_PLACES, bytes, point + 1);
  while (bytes[end - 1] === DIGIT_ZERO) {
    end--;
  }
  return end;
}

function writeWholeNumber(value: number, bytes: Uint8Array, start: number): number {
  if (value >= PART_LIMIT) {
    const high = Math.floor(value / PART_LIMIT);
    return writeDigits(value - high * PART_LIMIT, PART_DIGITS, bytes, writeWholeNumber(high, bytes, start));
  }
  let digitCount = 1;
  for (let limit = 10; limit <= value; limit *= 10) {
    digitCount++;
  }
  return writeDigits(value, digitCount, bytes, start);
}

/** Writes so many digits, from the last to the first. `| 0` drops the fraction, and keeps the arithmetic in integers. */
function writeDigits(value: number, digitCount: number, bytes: Uint8Array, start: number): number {
  let rest = value | 0;
  for (let offset = start + digitCount - 1; offset >= start; offset--) {
    bytes[offset] = DIGIT_ZERO + (rest % 10);
    rest = (rest / 10) | 0;
  }
  return start + digitCount;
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
