const SPACE = /[\s\u200b\u2060]/;
/** Joiners and marks of direction belong to the text that they stand by, but to no number or date. */
const SPACE_OR_MARK = /[\s\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069]/;

/** Like `trim`, and takes off zero-width spaces too, which come along when text is copied from a web page. */
export function trimSpaces(text: string): string {
  return trimAll(text, SPACE);
}

/** For the text of a number, a date or a boolean. */
export function trimValue(text: string): string {
  return trimAll(text, SPACE_OR_MARK);
}

function trimAll(untrimmed: string, unwanted: RegExp): string {
  const text = untrimmed.trim();
  let [start, end] = [0, text.length];
  if (end === 0 || !(mayBeInvisible(text.charCodeAt(0)) || mayBeInvisible(text.charCodeAt(end - 1)))) return text;
  while (start < end && unwanted.test(text[start]!)) start++;
  while (start < end && unwanted.test(text[end - 1]!)) end--;
  return text.slice(start, end);
}

function mayBeInvisible(code: number): boolean {
  return code >= 0x200b && code <= 0x2069;
}
