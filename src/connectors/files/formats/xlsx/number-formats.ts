/** A mask that fills a whole number with zeros, as for postal codes. `prefix` holds the zeros that it always shows. */
export interface Mask {
  readonly prefix: string;
  readonly width: number;
}

/** What a format says about a number. `noDate` is a zero that a date format hides. */
export type Display =
  'plain' | 'date' | 'dateTime' | 'utcDateTime' | 'time' | 'dateOrTime' | 'duration' | 'noDate' | 'boolean' | Mask;

/** A cell's format, which may show different numbers in different ways. It takes the number as it is stored. */
export type NumberFormat = (stored: string) => Display;

type Test = (value: number) => boolean;

/** Spreadsheets allow 255 characters. */
const MAX_CODE_LENGTH = 1000;
const MAX_MASK_WIDTH = 40;
/** LibreOffice stores some booleans as numbers in this format. */
const BOOLEAN_CODE = '"TRUE";"TRUE";"FALSE"';
/** Quoted text, an escaped character, a space or fill of some character, a bracket, a word, or any one character. */
const TOKEN = /"[^"]*"?|[\\_*][^]|\[[^\]]*\]?|general|am\/pm|a\/p|[^]/gi;
const CONDITION = /^\[(<=|>=|<>|<|>|=) *(-?[\d.]+(?:e[+-]?\d+)?)\]$/i;
const ELAPSED_TIME = /^\[(h+|m+|s+)\]$/i;

/** The formats that a workbook uses by number alone. From 27 on they are Asian, and some differ between languages. */
const BUILT_IN: readonly (readonly [Display, readonly number[]])[] = [
  ['date', [14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 81]],
  ['dateTime', [22, 77]],
  ['time', [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80]],
  ['dateOrTime', [34, 35, 52, 53, 55, 56]],
  ['duration', [46, 79]],
];

/** The format that shows every number in the same way. */
export function uniformFormat(display: Display): NumberFormat {
  return () => display;
}

export const PLAIN_FORMAT = uniformFormat('plain');

export function builtInFormat(id: number): NumberFormat {
  const display = BUILT_IN.find(([, ids]) => ids.includes(id))?.[0];
  return display ? uniformFormat(display) : PLAIN_FORMAT;
}

/** Reads a format code such as `yyyy-mm-dd` or `[<1]h:mm;0.00`. */
export function formatOfCode(code: string): NumberFormat {
  if (code === BOOLEAN_CODE) {
    return uniformFormat('boolean');
  }
  const sections = code.length > MAX_CODE_LENGTH ? [] : numberSectionsOf(code);
  const displays = sections.map(displayOf);
  const [first = 'plain'] = displays;
  if (displays.every((display) => (display ?? 'plain') === first) && !sections.flat().some(isCondition)) {
    return uniformFormat(first);
  }
  const tests = sections.map((tokens, index) => conditionOf(tokens) ?? defaultTest(index, sections.length));
  const zeroAsText = first === 'date' || first === 'dateTime' || first === 'utcDateTime' ? 'noDate' : first;
  return (stored) => {
    const value = Number(stored);
    for (let index = 0; index < tests.length; index++) {
      if (tests[index]!(value)) {
        return displays[index] ?? (value === 0 ? zeroAsText : 'plain');
      }
    }
    return 'plain';
  };
}

/** The tokens of each section, without the section for text. */
function numberSectionsOf(code: string): string[][] {
  const sections: string[][] = [[]];
  for (const token of code.match(TOKEN) ?? []) {
    if (token === ';') {
      sections.push([]);
    } else {
      sections.at(-1)!.push(token);
    }
  }
  return sections.slice(0, 3).filter((tokens) => !tokens.includes('@'));
}

/** Without conditions, the sections are for positive numbers, negative ones and zero. */
function defaultTest(index: number, count: number): Test {
  if (index === count - 1) {
    return () => true;
  }
  if (index === 1) {
    return (value) => value < 0;
  }
  return count === 2 ? (value) => value >= 0 : (value) => value > 0;
}

function isCondition(token: string): boolean {
  return CONDITION.test(token);
}

function conditionOf(tokens: readonly string[]): Test | undefined {
  const [, operator, operand] = CONDITION.exec(tokens.find(isCondition) ?? '') ?? [];
  if (operator === undefined) {
    return undefined;
  }
  const bound = Number(operand);
  return (value) => (value === bound ? operator.includes('=') : operator.includes(value < bound ? '<' : '>'));
}

/** Classifies one section. Undefined if it shows fixed text or nothing, whatever the number. */
function displayOf(tokens: readonly string[]): Display | undefined {
  if (tokens.some((token) => ELAPSED_TIME.test(token))) {
    return 'duration';
  }
  if (tokens.some((token) => /^general$/i.test(token))) {
    return 'plain';
  }
  const symbols = tokens
    .filter((token) => token.length === 1)
    .join('')
    .toLowerCase();
  // Beside a place for a digit, letters are a unit such as CHF. Only the fraction of a second goes with a time.
  const isNumber = /[0#?]/.test(symbols.replace(/(?<=^[^0#?]*s)[.,]0{1,3}/, ''));
  return isNumber ? (maskOf(tokens, symbols) ?? 'plain') : dateDisplayOf(tokens, symbols);
}

function dateDisplayOf(tokens: readonly string[], symbols: string): Display | undefined {
  const hasTime = /[hs]/.test(symbols);
  if (!hasTime) {
    // In Asian formats, e and bb are years and aaa is the day of the week.
    return /[ymd]|^\W*(g*e|bb|aaa)/.test(symbols) ? 'date' : undefined;
  }
  const hasMonthOrYear = /[ye]|bb|mmm|d[^hs]*m[^hs]*h|m[^hs]*d/.test(symbols);
  if (!hasMonthOrYear) {
    return 'time';
  }
  return /^ *(Z|UTC)$/.test(literalOf(tokens.at(-1)!)) ? 'utcDateTime' : 'dateTime';
}

/** The mask of a section such as `00000-0000`, which has no decimals, thousands, percent, exponent or fraction. */
function maskOf(tokens: readonly string[], symbols: string): Mask | undefined {
  if (/[.,%?]|e[+-]/.test(symbols)) {
    return undefined;
  }
  const places = symbols.replace(/[^0#]/g, '');
  const width = places.replace(/^#+/, '').length;
  const firstPlace = tokens.findIndex((token) => token === '0' || token === '#');
  const before = tokens.slice(0, firstPlace).map(literalOf).join('');
  const prefix = /^\(?(0+)/.exec(before)?.[1] ?? '';
  const addsZeros = width > 1 || prefix !== '';
  return addsZeros && prefix.length + width <= MAX_MASK_WIDTH ? { prefix, width } : undefined;
}

/** The text that a token shows as it stands. */
function literalOf(token: string): string {
  if (token.startsWith('"')) {
    return token.slice(1, -1);
  }
  if (token.startsWith('\\')) {
    return token.slice(1);
  }
  return token.length === 1 ? token : '';
}
