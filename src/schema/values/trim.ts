const SPACE = /[\s\u200b\u2060]/;
/** Joiners and marks of direction are part of ordinary text, but never of a number or a date. */
const SPACE_OR_MARK = /[\s\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069]/;

/** Works like `trim`, and removes zero-width spaces too, which come along when text is copied from a web page. */
export function trimSpaces(text: string): string {
  return trimAll(text, SPACE);
}

/** Trims the text of a number, a date or a boolean. */
export function trimValue(text: string): string {
  return trimAll(text, SPACE_OR_MARK);
}

function trimAll(untrimmed: string, unwanted: RegExp): string {
  const text = untrimmed.trim();
  let start = 0;
  let end = text.length;
  if (end === 0 || !(mayBeInvisible(text.charCodeAt(0)) || mayBeInvisible(text.charCodeAt(end - 1)))) {
    return text;
  }
  while (start < end && unwanted.test(text[start]!)) {
    start++;
  }
  while (start < end && unwanted.test(text[end - 1]!)) {
    end--;
  }
  return text.slice(start, end);
}

/** A quick test for the range of characters that holds all those which `trim` leaves and the patterns above match. */
function mayBeInvisible(code: number): boolean {
  return code >= 0x200b && code <= 0x2069;
}
