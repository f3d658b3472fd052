/** Up to this length `replace` is the faster way. */
const SLICE_LENGTH = 16 * 1024;

/**
 * Makes a function that replaces single characters. A character that occurs in the other escapes must be listed first.
 *
 * On a cell of megabytes, `replace` and `replaceAll` take seconds and hundreds of megabytes, since V8 keeps several
 * objects for each match. So a long text is split and joined instead, a slice at a time.
 */
export function createEscaper(escapes: Readonly<Record<string, string>>): (text: string) => string {
  const entries = Object.entries(escapes);
  const codes = entries.map(([character]) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const pattern = new RegExp(`[${codes.join('')}]`, 'g');
  const escapeOf = (character: string) => escapes[character]!;
  return (text) => {
    if (text.length <= SLICE_LENGTH) {
      return text.replace(pattern, escapeOf);
    }
    return mapSlices(text, (slice) =>
      entries.reduce((escaped, [character, escape]) => escaped.split(character).join(escape), slice),
    );
  };
}

/** Converts a text a slice at a time, so that what the conversion allocates dies young. No slice ends inside a character. */
export function mapSlices(text: string, convert: (slice: string) => string): string {
  const converted: string[] = [];
  let start = 0;
  while (start < text.length) {
    const endsInsidePair = (text.codePointAt(start + SLICE_LENGTH - 1) ?? 0) > 0xffff;
    const end = start + SLICE_LENGTH + (endsInsidePair ? 1 : 0);
    converted.push(convert(text.slice(start, end)));
    start = end;
  }
  return converted.join('');
}
