const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const WORD_END = /[\s,\]}]/g;
const LINE_START = /(?:\r\n?|\n)([ \t]*)(\S)/g;
const GOES_ON = /\s{0,50}(,\s{0,50}"[^"\n]{0,100}" ?:|[^\s,{\]])/y;

/** More than `goesOn` looks at. */
export const LOOKAHEAD = 256;

/** The index after the string that opens at `start`. A line end closes it too, since a JSON string cannot hold one. */
export function stringEnd(text: string, start: number): number {
  for (let index = start + 1; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) return index + 1;
    if (code === BACKSLASH) index++;
    else if (code === 10 || code === 13) return index;
  }
  return text.length;
}

/** The index after the value that begins at `start`, judged by its brackets alone. -1 when the text ends first. */
export function valueEnd(text: string, start: number): number {
  const first = text[start];
  if (first !== '{' && first !== '[') {
    WORD_END.lastIndex = first === '"' ? stringEnd(text, start) : start + 1;
    return WORD_END.exec(text)?.index ?? -1;
  }
  for (let index = start, depth = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) index = stringEnd(text, index) - 1;
    else if (code === 0x7b || code === 0x5b) depth++;
    else if ((code === 0x7d || code === 0x5d) && --depth === 0) return index + 1;
  }
  return -1;
}

/** True when what follows a record at `end` is more of the same record, so that a brace must have closed it early. */
export function goesOn(text: string, end: number): boolean {
  GOES_ON.lastIndex = end;
  return GOES_ON.test(text);
}

/**
 * The end of a damaged record that begins a line, judged by the layout: it reaches up to the next line that is not
 * indented further and is not its closing brace. -1 when the text ends first, undefined when the layout does not tell.
 */
export function endByIndent(text: string, start: number, indent: number): number | undefined {
  LINE_START.lastIndex = start;
  for (let line = LINE_START.exec(text); line; line = LINE_START.exec(text)) {
    const [, { length } = '', first] = line;
    if (length > indent || (length === indent && first === '}')) continue;
    const isNext = first === '{' ? length === indent : first === ']' || (first === '}' && length < indent);
    return isNext ? line.index : undefined;
  }
  return -1;
}
