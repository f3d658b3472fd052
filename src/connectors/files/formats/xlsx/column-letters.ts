/** `A` for 0, `AA` for 26. */
export function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** From 0, of a reference such as `AB12`. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0, code; (code = reference.charCodeAt(index) & ~0x20) >= 0x41 && code <= 0x5a; index++) {
    column = column * 26 + code - 0x40;
  }
  return column - 1;
}
