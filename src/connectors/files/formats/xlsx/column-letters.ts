const LETTER_COUNT = 26;
const UPPER_A = 0x41;
const LOWER_CASE_BIT = 0x20;

/** The letters of a column: `A` for 0, `AA` for 26. */
export function columnLetters(index: number): string {
  const leadingLetters = index < LETTER_COUNT ? '' : columnLetters(Math.floor(index / LETTER_COUNT) - 1);
  return leadingLetters + String.fromCharCode(UPPER_A + (index % LETTER_COUNT));
}

/** The column, counted from 0, of a cell reference such as `AB12`. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0; index < reference.length; index++) {
    const letter = (reference.charCodeAt(index) & ~LOWER_CASE_BIT) - UPPER_A;
    if (letter < 0 || letter >= LETTER_COUNT) {
      break;
    }
    column = column * LETTER_COUNT + letter + 1;
  }
  return column - 1;
}
