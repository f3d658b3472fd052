/** `other` is a comment, a declaration or a processing instruction. `text` is also a `<` that begins no tag. */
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

/** What begins with the `<` at `start`, found without checking it. Undefined when the text ends first. */
export function markupAt(text: string, start: number): Markup | undefined {
  const second = text[start + 1];
  if (second === '!' || second === '?') return sectionAt(text, start);
  NAME.lastIndex = start + (second === '/' ? 2 : 1);
  const name = NAME.exec(text)![0];
  for (let index = NAME.lastIndex, quote = ''; index < text.length; index++) {
    const character = text[index]!;
    if (character === '<' || name === '') return { kind: 'text', name, end: index };
    if (character === quote) quote = '';
    else if (quote === '' && (character === '"' || character === "'")) quote = character;
    else if (quote === '' && character === '>') {
      return { kind: second === '/' ? 'close' : text[index - 1] === '/' ? 'empty' : 'open', name, end: index + 1 };
    }
  }
  return undefined;
}

/** The index after the element whose start tag ends at `from`. -1 when the text ends first. */
export function elementEnd(text: string, from: number, name: string): number {
  let depth = 1;
  for (let index = text.indexOf('<', from); index >= 0;) {
    const second = text[index + 1];
    let end = index + 1;
    if (second === '!' || second === '?' || text.startsWith(name, second === '/' ? index + 2 : index + 1)) {
      const markup = markupAt(text, index);
      if (!markup) return -1;
      end = markup.end;
      if (markup.name === name && markup.kind === 'open') depth++;
      if (markup.name === name && markup.kind === 'close' && --depth === 0) return end;
    }
    index = text.indexOf('<', end);
  }
  return -1;
}

/** The index of the first tag from `from` on that `wanted` accepts. -1 when the text ends first. */
export function findTag(text: string, from: number, wanted: (name: string, closes: boolean) => boolean): number {
  for (let index = text.indexOf('<', from); index >= 0; index = text.indexOf('<', index + 1)) {
    const closes = text[index + 1] === '/';
    NAME.lastIndex = index + (closes ? 2 : 1);
    const name = NAME.exec(text)![0];
    if (NAME.lastIndex < text.length && wanted(name, closes)) return index;
  }
  return -1;
}

function sectionAt(text: string, start: number): Markup | undefined {
  for (const [opening, closing, kind] of SECTIONS) {
    if (!text.startsWith(opening, start)) continue;
    const end = text.indexOf(closing, start + opening.length);
    return end < 0 ? undefined : { kind, name: '', end: end + closing.length };
  }
  if (text.length < start + '<!DOCTYPE'.length) return undefined;
  if (!text.startsWith('<!DOCTYPE', start)) return { kind: 'text', name: '', end: start + 1 };
  DOCTYPE_PART.lastIndex = start;
  for (let part = DOCTYPE_PART.exec(text), inside = false; part; part = DOCTYPE_PART.exec(text)) {
    const [symbol] = part;
    if (symbol === '>' && !inside) return { kind: 'other', name: '', end: DOCTYPE_PART.lastIndex };
    if (symbol === '[' || symbol === ']') inside = symbol === '[';
    else if (symbol !== '>') {
      DOCTYPE_PART.lastIndex = text.indexOf(symbol === '<!--' ? '-->' : symbol, DOCTYPE_PART.lastIndex) + 1;
      if (DOCTYPE_PART.lastIndex === 0) break;
    }
  }
  return undefined;
}
