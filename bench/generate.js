import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';

/** A number that looks random and is the same in every run. */
export function scramble(number) {
  const once = Math.imul(number ^ (number >>> 16), 0x45d9f3b);
  const twice = Math.imul(once ^ (once >>> 16), 0x45d9f3b);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** Picks one number in a hundred, at scattered places, and never the first. */
export const isRefused = (number) => number > 1 && scramble(~number) % 100 === 0;

/** Writes and syncs a file of the header and `lineOf(number)` for each number from 1 to `rows`. */
export function writeLines(path, header, rows, lineOf) {
  const file = openSync(path, 'w');
  let text = header;
  for (let number = 1; number <= rows; number++) {
    text += lineOf(number);
    if (text.length < 1 << 16 && number < rows) continue;
    writeFileSync(file, text);
    text = '';
  }
  fsyncSync(file);
  closeSync(file);
}

export function csvLine(values) {
  const needsQuotes = (value) => typeof value === 'string' && /[",]/.test(value);
  return `${values.map((value) => (needsQuotes(value) ? `"${value.replaceAll('"', '""')}"` : value)).join(',')}\n`;
}
