const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LF = 0x0a;
const CR = 0x0d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const WORD_END = /[\s,\]}]/g;
const LINE_START = /(?:\r\n?|\n)([ \t]*)(\S)/g;
/** Another member, or anything else that cannot follow a record in an array. */
const RECORD_CONTINUATION = /\s{0,50}(,\s{0,50}"[^"\n]{0,100}" ?:|[^\s,{\]])/y;

/** How much text must follow a record in the window. It is more than `continuesAfterEnd` examines. */
export const LOOKAHEAD = 256;

/** The index after the string that opens at `start`. A line end closes it too, since a JSON string cannot hold one. */
export function stringEnd(text: string, start: number): number {
  for (let index = start + 1; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) {
      return index + 1;
    }
    if (code === BACKSLASH) {
      index++;
    } else if (code === LF || code === CR) {
      return index;
    }
  }
  return text.length;
}

/** The index after the value that begins at `start`, found by its brackets alone. -1 when the text ends first. */
export function valueEnd(text: string, start: number): number {
  const first = text[start];
  if (first !== '{' && first !== '[') {
    WORD_END.lastIndex = first === '"' ? stringEnd(text, start) : start + 1;
    return WORD_END.exec(text)?.index ?? -1;
  }
  let depth = 0;
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) {
      index = stringEnd(text, index) - 1;
    } else if (code === OPEN_BRACE || code === OPEN_BRACKET) {
      depth++;
    } else if (code === CLOSE_BRACE || code === CLOSE_BRACKET) {
      depth--;
      if (depth === 0) {
        return index + 1;
      }
    }
  }
  return -1;
}

/** True when what follows a record at `end` is more of the same record, so that a brace must have closed it early. */
export function continuesAfterEnd(text: string, end: number): boolean {
  RECORD_CONTINUATION.lastIndex = end;
  return RECORD_CONTINUATION.test(text);
}

/**
 * The end of a damaged record that begins a line, found by the indentation: it reaches up to the next line that is not
 * indented further and is not its closing brace. -1 when the text ends first, undefined when the layout does not tell.
 */
export function endByIndent(text: string, start: number, indent: number): number | undefined {
  LINE_START.lastIndex = start;
  for (let line = LINE_START.exec(text); line; line = LINE_START.exec(text)) {
    const lineIndent = line[1]!.length;
    const first = line[2];
    if (lineIndent > indent || (lineIndent === indent && first === '}')) {
      continue;
    }
    const startsNextRecord = first === '{' && lineIndent === indent;
    const closesParent = first === ']' || (first === '}' && lineIndent < indent);
    return startsNextRecord || closesParent ? line.index : undefined;
  }
  return -1;
}
