/**
 * A tag or other piece of a document, and the index after it. The kind `other` is a comment, a declaration or a
 * processing instruction. A `<` that begins no tag counts as `text`.
 */
export interface Markup {
  readonly kind: 'open' | 'empty' | 'close' | 'other' | 'text';
  readonly name: string;
  readonly end: number;
}

const NAME = /[^\s<>/"'=&]*/y;
const DOCTYPE_PART = /<!--|["'[\]>]/g;
const SECTIONS = [
  ['<!--', '-->', 'other'],
  ['<?', '?>', 'other'],
  ['<![CDATA[', ']]>', 'text'],
] as const;

/** Finds the markup that begins with the `<` at `start`, without validating it. Undefined when the text ends first. */
export function markupAt(text: string, start: number): Markup | undefined {
  const second = text[start + 1];
  if (second === '!' || second === '?') {
    return sectionAt(text, start);
  }
  NAME.lastIndex = start + (second === '/' ? 2 : 1);
  const name = NAME.exec(text)![0];
  let quote = '';
  for (let index = NAME.lastIndex; index < text.length; index++) {
    const character = text[index]!;
    if (character === '<' || name === '') {
      return { kind: 'text', name, end: index };
    }
    if (character === quote) {
      quote = '';
    } else if (quote === '' && (character === '"' || character === "'")) {
      quote = character;
    } else if (quote === '' && character === '>') {
      return { kind: tagKind(text, start, index), name, end: index + 1 };
    }
  }
  return undefined;
}

/** The kind of the tag whose `<` is at `first` and whose `>` is at `last`. */
function tagKind(text: string, first: number, last: number): Markup['kind'] {
  if (text[first + 1] === '/') {
    return 'close';
  }
  return text[last - 1] === '/' ? 'empty' : 'open';
}

/** The index after the element whose start tag ends at `from`. -1 when the text ends first. */
export function elementEnd(text: string, from: number, name: string): number {
  let depth = 1;
  for (let index = text.indexOf('<', from); index >= 0;) {
    const second = text[index + 1];
    let end = index + 1;
    if (second === '!' || second === '?' || text.startsWith(name, second === '/' ? index + 2 : index + 1)) {
      const markup = markupAt(text, index);
      if (!markup) {
        return -1;
      }
      end = markup.end;
      if (markup.name === name && markup.kind === 'open') {
        depth++;
      }
      if (markup.name === name && markup.kind === 'close') {
        depth--;
      }
      if (depth === 0) {
        return end;
      }
    }
    index = text.indexOf('<', end);
  }
  return -1;
}

/** The index of the first tag from `from` on that `isWanted` accepts. -1 when the text ends first. */
export function findTag(text: string, from: number, isWanted: (name: string, isEndTag: boolean) => boolean): number {
  for (let index = text.indexOf('<', from); index >= 0; index = text.indexOf('<', index + 1)) {
    const isEndTag = text[index + 1] === '/';
    NAME.lastIndex = index + (isEndTag ? 2 : 1);
    const name = NAME.exec(text)![0];
    if (NAME.lastIndex < text.length && isWanted(name, isEndTag)) {
      return index;
    }
  }
  return -1;
}

/** Finds the end of a comment, a processing instruction, a CDATA section or a DOCTYPE. */
function sectionAt(text: string, start: number): Markup | undefined {
  for (const [opening, closing, kind] of SECTIONS) {
    if (!text.startsWith(opening, start)) {
      continue;
    }
    const end = text.indexOf(closing, start + opening.length);
    return end < 0 ? undefined : { kind, name: '', end: end + closing.length };
  }
  if (text.length < start + '<!DOCTYPE'.length) {
    return undefined;
  }
  if (!text.startsWith('<!DOCTYPE', start)) {
    return { kind: 'text', name: '', end: start + 1 };
  }
  return doctypeAt(text, start);
}

/** A DOCTYPE ends at the first `>` that is outside quotes, comments and the brackets of its internal subset. */
function doctypeAt(text: string, start: number): Markup | undefined {
  let isInSubset = false;
  DOCTYPE_PART.lastIndex = start;
  for (let part = DOCTYPE_PART.exec(text); part; part = DOCTYPE_PART.exec(text)) {
    const [symbol] = part;
    if (symbol === '>' && !isInSubset) {
      return { kind: 'other', name: '', end: DOCTYPE_PART.lastIndex };
    }
    if (symbol === '[' || symbol === ']') {
      isInSubset = symbol === '[';
    } else if (symbol !== '>') {
      const closing = text.indexOf(symbol === '<!--' ? '-->' : symbol, DOCTYPE_PART.lastIndex);
      if (closing < 0) {
        return undefined;
      }
      DOCTYPE_PART.lastIndex = closing + 1;
    }
  }
  return undefined;
}
