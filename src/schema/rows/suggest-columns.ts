import type { Field } from '../row-schema.js';
import { headingOf } from './wanted-columns.js';

/** A column that no field has taken, with its first cells. */
export interface FreeColumn {
  readonly name: string;
  readonly cells: readonly string[];
}

/** Words that exports use for the same thing. */
const SYNONYMS = [
  'id identifier no nr num number key ref',
  'city town location office',
  'designation title job position role',
  'start join joined joining hire hired begin from since',
  'end termination terminated left leave leaving exit until',
  'email mail',
  'phone telephone tel mobile',
  'zip postcode postal',
  'amount total sum value',
  'price cost rate',
  'quantity qty count',
  'company organization organisation employer',
  'department dept division team',
  'first given',
  'last family surname',
  'year yr',
].map((line) => line.split(' '));

const FILLER_WORDS = ['of', 'the'];
/** Two words that begin with this many of the same letters count as forms of one. */
const STEM_LENGTH = 5;
const MIN_ABBREVIATION_LENGTH = 3;
const NUMERIC_KINDS: readonly Field['kind'][] = ['integer', 'number', 'bigint', 'decimal', 'date'];
/** Suggestions compare every field with every column, so a very wide table gets none. */
const MAX_PAIRS = 40_000;

/** Guesses which column is meant for which field, by their words and the cells. In a tie it makes no guess. */
export function suggestColumns(fields: readonly Field[], columns: readonly FreeColumn[]): [string, string][] {
  if (fields.length * columns.length > MAX_PAIRS) {
    return [];
  }
  const columnWords = columns.map(({ name }) => wordsOf(name));
  const pairs = fields.flatMap((field) => {
    const fieldWords = wordsOf(headingOf(field));
    return columns
      .map((column, index) => ({ field, column, score: similarity(fieldWords, columnWords[index]!) }))
      .filter(({ column, score }) => score > 0 && mayHold(field, column));
  });
  let open = pairs.toSorted((a, b) => b.score - a.score);
  const suggestions: [string, string][] = [];
  while (open[0]) {
    const { field, column, score } = open[0];
    const rivals = open.filter((pair) => pair.field === field || pair.column === column);
    if (rivals[1]?.score !== score) {
      suggestions.push([column.name, headingOf(field)]);
    }
    open = open.filter((pair) => pair.field !== field && pair.column !== column);
  }
  return suggestions;
}

/** From 0 to 2. It is 0 unless all the words of one name are in the other. */
function similarity(fieldWords: readonly string[], columnWords: readonly string[]): number {
  const fitsOf = (words: readonly string[], others: readonly string[]) =>
    words.map((word) => Math.max(0, ...others.map((other) => likeness(word, other))));
  const sides = [fitsOf(fieldWords, columnWords), fitsOf(columnWords, fieldWords)];
  if (!sides.some((fits) => fits.length > 0 && fits.every((fit) => fit > 0))) {
    return 0;
  }
  return sides.reduce((score, fits) => score + fits.reduce((sum, fit) => sum + fit, 0) / fits.length, 0);
}

function likeness(word: string, other: string): number {
  if (word === other) {
    return 1;
  }
  const length = Math.min(word.length, other.length, STEM_LENGTH);
  const sharesStem = length >= MIN_ABBREVIATION_LENGTH && word.slice(0, length) === other.slice(0, length);
  return sharesStem || SYNONYMS.some((group) => group.includes(word) && group.includes(other)) ? 0.7 : 0;
}

function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replace('#', ' number');
  const words = spaced
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u);
  return words.filter((word) => word !== '' && !FILLER_WORDS.includes(word)).slice(0, 8);
}

/** A column of words is not suggested for a number or a date. */
function mayHold({ kind }: Field, { cells }: FreeColumn): boolean {
  const filled = cells.filter((cell) => cell.trim() !== '');
  return !NUMERIC_KINDS.includes(kind) || filled.length === 0 || filled.some((cell) => /\d/.test(cell));
}
