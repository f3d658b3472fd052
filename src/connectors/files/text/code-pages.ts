import iconv from 'iconv-lite';
import { hasBadBytes } from './bad-bytes.js';
import { decoderFor } from './decoder.js';
import { LANGUAGES, type Language } from './languages.js';

/** A reading that is dearer by less than this, in nats, cannot be ruled out. */
const CLOSE = 5;
const TELLING_REPEATS = 3;
/** What Central European letters turn into when read as Western ones; `a` is any vowel and `b` any consonant. */
const UNLIKELY_PAIRS = ['èa', 'Èa', 'ìa', 'ìb', 'æ ', 'õb', 'õ ', 'â ', 'ê ', 'î '];
/** Often all that an English table has beyond ASCII. */
const EVERYDAY_SYMBOLS = '£€°–—‘’“”…•©®™\u00a0';
/** Stands before a character that is a word by itself. */
const ALONE = '^';
const SYMBOLS = '„«»·§µ²³½¼¾×±¿¡¥¢´№、。，（）：・￥\u3000،';

export interface Reading {
  readonly encoding: string;
  readonly text: string;
  readonly cost: number;
}

/**
 * The likeliest reading of bytes that are not clean UTF-8, and a different one that is nearly as likely. `utf-8` means
 * that the bytes look more like damage than like any language. Detectors made for prose count runs of letters, and go
 * wrong on a table with a few accented names; this weighs each character and its neighbour.
 */
export function guessCodePage(sample: Buffer): { best: Reading; rival?: Reading } {
  // One byte that recurs a thousand times tells no more than it did the first few times.
  const beyondAscii = sample.filter((byte) => byte > 0x7f);
  const weight = Math.min(1, (TELLING_REPEATS * new Set(beyondAscii).size) / beyondAscii.length);
  const tallies = new Map<string, { text: string; pairs: Map<string, number> }>();
  const tallyOf = (encoding: string) => {
    if (!tallies.has(encoding)) tallies.set(encoding, tally(decoderFor(encoding)(sample, true).text));
    return tallies.get(encoding)!;
  };
  const read = (encoding: string, prior: number, costOf: (before: string, char: string) => number): Reading => {
    const { text, pairs } = tallyOf(encoding);
    let cost = prior;
    for (const [pair, count] of pairs) cost += weight * count * costOf(pair[0]!, pair[1]!);
    return { encoding, text, cost };
  };
  const [best, ...others] = [
    ...LANGUAGES.map((language) => read(language.encoding, language.prior, costsIn(language))),
    read('utf-8', 0, costAsDamagedUtf8),
  ].sort((a, b) => a.cost - b.cost) as [Reading, ...Reading[]];
  const rival = others.find(({ text, encoding }) => text !== best.text && encoding !== 'utf-8');
  return rival && rival.cost - best.cost < CLOSE ? { best, rival } : { best };
}

/** Counts pairs of neighbours. ASCII is reduced to vowel, consonant, capital, odd sign and the rest, which keeps the pairs few. */
function tally(text: string): { text: string; pairs: Map<string, number> } {
  const kinds = text
    .replace(/[aeiou]/g, 'a')
    .replace(/[b-z]/g, 'b')
    .replace(/[A-Z]/g, 'A')
    .replace(/[@[\\\]^`{}~]/g, '~')
    .replace(/[^abA~\u0080-\uffff]/g, ' ');
  const pairs = new Map<string, number>();
  for (let index = 0; index < kinds.length; index++) {
    const [before = ' ', char = ' ', after = ' '] = [kinds[index - 1], kinds[index], kinds[index + 1]];
    const pair = (before === ' ' && after === ' ' ? ALONE : before) + char;
    pairs.set(pair, (pairs.get(pair) ?? 0) + 1);
  }
  return { text, pairs };
}

const isAscii = (char: string) => char < '\x80';
const isLetter = (char: string) => /[\p{L}\p{M}]/u.test(char);
const isUpper = (char: string) => /\p{Lu}/u.test(char);
const isLower = (char: string) => /\p{Ll}/u.test(char) && char !== 'ß';

/** ASCII counts too, since a two-byte encoding may take it for the second half of a character. */
function costOfAscii(before: string, char: string): number {
  return char === '~' ? 8 : char === 'A' && isLower(before) ? 6 : 3;
}

function costAsDamagedUtf8(before: string, char: string): number {
  if (isAscii(char)) return costOfAscii(before, char);
  return hasBadBytes(char) ? (hasBadBytes(before) ? 8 : 11) : isLetter(char) && char > '\u017f' ? 9 : 5;
}

function costsIn(language: Language): (before: string, char: string) => number {
  const own = new Map<string, number>();
  return (before, char) => {
    if (!isAscii(char) && !own.has(char)) own.set(char, costOfCharacter(char, language));
    return (own.get(char) ?? costOfAscii(before, char)) + costOfPair(before, char, language);
  };
}

function costOfCharacter(char: string, language: Language): number {
  const { script, frequent, usual } = language;
  if (/\p{C}/u.test(char)) return 25;
  const lower = char === 'İ' ? char : char.toLowerCase();
  if (frequent.includes(lower)) return { latin: 4.5, alphabet: 3, han: 6, hangul: 5 }[script];
  if (usual.includes(lower)) return script === 'latin' ? 5.5 : 4.3;
  if (EVERYDAY_SYMBOLS.includes(char)) return 4;
  if (SYMBOLS.includes(char)) return script === 'latin' ? 5.5 : 7;
  if (script === 'han' || script === 'hangul') return costOfWideCharacter(char, language);
  if (script !== 'latin' || !/\p{Script=Latin}/u.test(char) || /[ÿƒ]/i.test(char)) return 12;
  // Names from neighbouring countries stand side by side in one table.
  const isNear = LANGUAGES.some((other) => other.encoding === language.encoding && other.frequent.includes(lower));
  return isNear ? 6.5 : 7.5;
}

function costOfWideCharacter(char: string, { encoding, everyday = [0, 0] }: Language): number {
  const isJapanese = encoding === 'shift_jis' || encoding === 'euc-jp';
  if (/[\u3041-\u30fc]/.test(char)) return isJapanese ? 5 : 12;
  if (/[\uff66-\uff9f]/.test(char)) return encoding === 'shift_jis' ? 5.5 : 14;
  if (/[\uff01-\uff5e]/.test(char)) return 8;
  const bytes = iconv.encode(char, encoding);
  const code = bytes.length === 2 ? bytes.readUInt16BE() : 0;
  // The EUC family's extensions use second bytes below A1.
  const isExtension = everyday[0] === 0xb0a1 && (code & 0xff) < 0xa1;
  return code >= everyday[0] && code <= everyday[1] && !isExtension ? 8.5 : 14;
}

function costOfPair(before: string, char: string, { script }: Language): number {
  if (isAscii(before) && isAscii(char)) return 0;
  if (script === 'latin' && UNLIKELY_PAIRS.includes(before + char)) return 3;
  if (before === ALONE) return !isLetter(char) || 'àéèµºª'.includes(char) ? 0 : script === 'latin' ? 3 : 6;
  if (!isLetter(before) && !isLetter(char)) return 0;
  if (!isLetter(before) || !isLetter(char)) {
    const [symbol, fitting] = isLetter(char) ? [before, '‘’“–—«¿¡´\u00a0'] : [char, '’”–—…»®™°²´،\u00a0'];
    const isUnit = symbol === '°' && char === 'A';
    return isAscii(symbol) || script === 'han' || fitting.includes(symbol) || isUnit ? 0 : 2.5;
  }
  const caseCost = !isAscii(char) && isUpper(char) ? (isLower(before) ? 6 : 0.7) : 0;
  const isMixed = isAscii(before) !== isAscii(char);
  if (script === 'latin') return caseCost + (isMixed ? 0 : 1.5);
  // Greek's and Hebrew's final letters end a word.
  return caseCost + (isMixed ? 6 : 0) + ('ςםןךףץة'.includes(before) ? 6 : 0);
}
