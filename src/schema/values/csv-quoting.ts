import { createEscaper } from '../../core/escaping.js';

/** A spreadsheet runs a cell as a formula when it starts with one of these characters. */
export const FORMULA_START_CHARACTERS = '=+-@\t\r';

/** A spreadsheet shows a cell that starts with an apostrophe as text. */
const FORMULA_GUARD = "'";

const LEADING_GUARDS = /^'+/;

const doubleQuotes = createEscaper({ '"': '""' });

/** A lone sign, or a sign before a number or a percentage, is not a formula. */
export const SIGNED_NUMBER = /^[+-](?:[\d.,]+(?:e[+-]?\d+)?%?)?$/i;

/** What differs between the CSV files that are written. */
export interface CsvCellRules {
  readonly needsQuotes: (text: string) => boolean;
  readonly escapeFormulas: boolean;
  /** Matches the numbers that start with a sign, as a formula can, and are written without the guard. */
  readonly signedNumber: RegExp;
  /** Text that already looks guarded gets a guard too, so that a reader can always take one off. */
  readonly isGuardReversible?: boolean;
}

/** Writes one cell of a CSV file, with a guard if it could run as a formula, and with quotes if it needs them. */
export function encodeCsvCell(text: string, rules: CsvCellRules, onFormula?: () => void): string {
  let cell = text;
  const isFormula = startsLikeFormula(text) && !rules.signedNumber.test(text);
  if (rules.escapeFormulas && (isFormula || (rules.isGuardReversible && hasReversibleGuard(text)))) {
    cell = FORMULA_GUARD + text;
    onFormula?.();
  }
  return rules.needsQuotes(cell) ? `"${doubleQuotes(cell)}"` : cell;
}

/** Tells whether a cell starts with the apostrophe that `encodeCsvCell` puts before a formula. */
export function hasFormulaGuard(cell: string): boolean {
  return cell.startsWith(FORMULA_GUARD) && startsLikeFormula(cell.slice(FORMULA_GUARD.length));
}

/** Tells whether a cell's first apostrophe is one that `encodeCsvCell` adds under `isGuardReversible`. */
export function hasReversibleGuard(cell: string): boolean {
  if (!cell.startsWith(FORMULA_GUARD)) {
    return false;
  }
  const text = cell.replace(LEADING_GUARDS, '');
  return startsLikeFormula(text) && !SIGNED_NUMBER.test(text);
}

function startsLikeFormula(text: string): boolean {
  return text !== '' && FORMULA_START_CHARACTERS.includes(text[0]!);
}
