import iconv from 'iconv-lite';
import { hasBadBytes } from './bad-bytes.js';
import { decoderFor } from './decoder.js';
import { LANGUAGES, type Language } from './languages.js';

/** A candidate whose cost is within this many nats of the best one cannot be ruled out. */
const AMBIGUITY_MARGIN = 5;
/** How many repeats of a byte count as evidence, on average. */
const MAX_COUNTED_REPEATS = 3;
/** What Central European letters turn into when read as Western ones; `a` is any vowel and `b` any consonant. */
const UNLIKELY_PAIRS = ['èa', 'Èa', 'ìa', 'ìb', 'æ ', 'õb', 'õ ', 'â ', 'ê ', 'î '];
/** These symbols are often all that an English table has beyond ASCII. */
const EVERYDAY_SYMBOLS = '£€°–—‘’“”…•©®™\u00a0';
/** In a pair, this stands before a character that is a word by itself. */
const ALONE = '^';
const SYMBOLS = '„«»·§µ²³½¼¾×±¿¡¥¢´№、。，（）：・￥\u3000،';
const SYMBOLS_BEFORE_WORD = '‘’“–—«¿¡´\u00a0';
const SYMBOLS_AFTER_WORD = '’”–—…»®™°²´،\u00a0';
const ONE_LETTER_WORDS = 'àéèµºª';
/** Greek, Hebrew and Arabic letters that occur only at the end of a word. */
const FINAL_LETTERS = 'ςםןךףץة';
const KANA = /[\u3041-\u30fc]/;
const HALF_WIDTH_KANA = /[\uff66-\uff9f]/;
const FULL_WIDTH_ASCII = /[\uff01-\uff5e]/;

/** A sample as one encoding decodes it. The lower the cost, the likelier the encoding. */
export interface Candidate {
  readonly encoding: string;
  readonly text: string;
  readonly cost: number;
}

/** The cost of a character, given the one before it. */
type PairCost = (before: string, char: string) => number;

interface PairCounts {
  readonly text: string;
  readonly pairs: ReadonlyMap<string, number>;
}

/**
 * Finds the likeliest encoding of bytes that are not clean UTF-8, and a runner-up if one is nearly as likely. `utf-8`
 * means that the bytes look more like damage than like any language. Detectors made for prose count runs of letters,
 * and go wrong on a table with a few accented names. This one weighs each character together with its neighbour.
 */
export function guessCodePage(sample: Buffer): { best: Candidate; runnerUp?: Candidate } {
  // One byte that recurs a thousand times tells no more than it did the first few times.
  const beyondAscii = sample.filter((byte) => byte > 0x7f);
  const weight = Math.min(1, (MAX_COUNTED_REPEATS * new Set(beyondAscii).size) / beyondAscii.length);
  const countsByEncoding = new Map<string, PairCounts>();

  function score(encoding: string, prior: number, costOf: PairCost): Candidate {
    const counts = countsByEncoding.get(encoding) ?? countPairs(decoderFor(encoding)(sample, true).text);
    countsByEncoding.set(encoding, counts);
    let cost = prior;
    for (const [pair, count] of counts.pairs) {
      cost += weight * count * costOf(pair[0]!, pair[1]!);
    }
    return { encoding, text: counts.text, cost };
  }

  const candidates = LANGUAGES.map((language) => score(language.encoding, language.prior, costsIn(language)));
  candidates.push(score('utf-8', 0, costAsDamagedUtf8));
  candidates.sort((a, b) => a.cost - b.cost);
  const best = candidates[0]!;
  const runnerUp = candidates.find(({ text, encoding }) => text !== best.text && encoding !== 'utf-8');
  return runnerUp && runnerUp.cost - best.cost < AMBIGUITY_MARGIN ? { best, runnerUp } : { best };
}

/**
 * Counts the pairs of neighbouring characters. To keep the pairs few, ASCII is reduced to five classes: `a` for a
 * vowel, `b` for a consonant, `A` for a capital, `~` for a rare sign, and a space for the rest.
 */
function countPairs(text: string): PairCounts {
  const classes = text
    .replace(/[aeiou]/g, 'a')
    .replace(/[b-z]/g, 'b')
    .replace(/[A-Z]/g, 'A')
    .replace(/[@[\\\]^`{}~]/g, '~')
    .replace(/[^abA~\u0080-\uffff]/g, ' ');
  const pairs = new Map<string, number>();
  for (let index = 0; index < classes.length; index++) {
    const before = classes[index - 1] ?? ' ';
    const after = classes[index + 1] ?? ' ';
    const isAlone = before === ' ' && after === ' ';
    const pair = (isAlone ? ALONE : before) + classes[index]!;
    pairs.set(pair, (pairs.get(pair) ?? 0) + 1);
  }
  return { text, pairs };
}

const isAscii = (char: string) => char < '\x80';
const isLetter = (char: string) => /[\p{L}\p{M}]/u.test(char);
const isUpper = (char: string) => /\p{Lu}/u.test(char);
const isLower = (char: string) => /\p{Ll}/u.test(char) && char !== 'ß';

/** ASCII has a cost too, since a two-byte encoding may take it for the second half of a character. */
function costOfAscii(before: string, char: string): number {
  if (char === '~') {
    return 8;
  }
  const isCapitalInsideWord = char === 'A' && isLower(before);
  return isCapitalInsideWord ? 6 : 3;
}

/** The cost of a character if the file is UTF-8 with some bad bytes. */
function costAsDamagedUtf8(before: string, char: string): number {
  if (isAscii(char)) {
    return costOfAscii(before, char);
  }
  if (hasBadBytes(char)) {
    return hasBadBytes(before) ? 8 : 11;
  }
  const isRareLetter = isLetter(char) && char > '\u017f';
  return isRareLetter ? 9 : 5;
}

/** Makes the cost function of a language, which caches the cost of each character beyond ASCII. */
function costsIn(language: Language): PairCost {
  const cache = new Map<string, number>();
  return (before, char) => {
    if (!isAscii(char) && !cache.has(char)) {
      cache.set(char, costOfCharacter(char, language));
    }
    return (cache.get(char) ?? costOfAscii(before, char)) + costOfPair(before, char, language);
  };
}

/** The cost of a character beyond ASCII, whatever its neighbours are. */
function costOfCharacter(char: string, language: Language): number {
  const { script, frequent, usual } = language;
  const isControlOrUnassigned = /\p{C}/u.test(char);
  if (isControlOrUnassigned) {
    return 25;
  }
  const lower = char === 'İ' ? char : char.toLowerCase();
  if (frequent.includes(lower)) {
    return { latin: 4.5, alphabet: 3, han: 6, hangul: 5 }[script];
  }
  if (usual.includes(lower)) {
    return script === 'latin' ? 5.5 : 4.3;
  }
  if (EVERYDAY_SYMBOLS.includes(char)) {
    return 4;
  }
  if (SYMBOLS.includes(char)) {
    return script === 'latin' ? 5.5 : 7;
  }
  if (script === 'han' || script === 'hangul') {
    return costOfEastAsianCharacter(char, language);
  }
  if (script !== 'latin' || !/\p{Script=Latin}/u.test(char) || /[ÿƒ]/i.test(char)) {
    return 12;
  }
  // Names from neighbouring countries stand side by side in one table.
  const isOfNeighbour = LANGUAGES.some(
    (other) => other.encoding === language.encoding && other.frequent.includes(lower),
  );
  return isOfNeighbour ? 6.5 : 7.5;
}

function costOfEastAsianCharacter(char: string, { encoding, everyday = [0, 0] }: Language): number {
  const isJapanese = encoding === 'shift_jis' || encoding === 'euc-jp';
  if (KANA.test(char)) {
    return isJapanese ? 5 : 12;
  }
  if (HALF_WIDTH_KANA.test(char)) {
    return encoding === 'shift_jis' ? 5.5 : 14;
  }
  if (FULL_WIDTH_ASCII.test(char)) {
    return 8;
  }
  const bytes = iconv.encode(char, encoding);
  const code = bytes.length === 2 ? bytes.readUInt16BE() : 0;
  const [firstEveryday, lastEveryday] = everyday;
  // The EUC family's extensions use second bytes below A1.
  const isExtension = firstEveryday === 0xb0a1 && (code & 0xff) < 0xa1;
  return code >= firstEveryday && code <= lastEveryday && !isExtension ? 8.5 : 14;
}

/** The extra cost of two characters standing side by side. */
function costOfPair(before: string, char: string, { script }: Language): number {
  if (isAscii(before) && isAscii(char)) {
    return 0;
  }
  if (script === 'latin' && UNLIKELY_PAIRS.includes(before + char)) {
    return 3;
  }
  if (before === ALONE) {
    if (!isLetter(char) || ONE_LETTER_WORDS.includes(char)) {
      return 0;
    }
    return script === 'latin' ? 3 : 6;
  }
  if (isLetter(before) && isLetter(char)) {
    return costOfTwoLetters(before, char, script);
  }
  if (isLetter(before) || isLetter(char)) {
    return costOfLetterBesideSymbol(before, char, script);
  }
  return 0;
}

function costOfLetterBesideSymbol(before: string, char: string, script: Language['script']): number {
  const symbol = isLetter(char) ? before : char;
  const expectedSymbols = isLetter(char) ? SYMBOLS_BEFORE_WORD : SYMBOLS_AFTER_WORD;
  const isUnit = symbol === '°' && char === 'A';
  return isAscii(symbol) || script === 'han' || expectedSymbols.includes(symbol) || isUnit ? 0 : 2.5;
}

function costOfTwoLetters(before: string, char: string, script: Language['script']): number {
  let caseCost = 0;
  if (!isAscii(char) && isUpper(char)) {
    caseCost = isLower(before) ? 6 : 0.7;
  }
  const isMixed = isAscii(before) !== isAscii(char);
  if (script === 'latin') {
    return caseCost + (isMixed ? 0 : 1.5);
  }
  return caseCost + (isMixed ? 6 : 0) + (FINAL_LETTERS.includes(before) ? 6 : 0);
}
