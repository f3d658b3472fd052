import { DIGITS_AS_FORMULA, DIGITS_AS_FORMULA_WARNING } from '../../../../schema/values/cell-reader.js';
import { hasReversibleGuard } from '../../../../schema/values/csv-quoting.js';
import type { CsvOptions } from './csv-options.js';

const APOSTROPHE = 39;
const EQUALS = 61;
const GUARD_WARNING =
  "took off the ' that keeps a spreadsheet from running text as a formula. Set escapeFormulas to false to keep it";

/** Turns the cells of a record into the values that a CSV writer with `lossless` made them from. */
export class LosslessCells {
  private readonly values: (string | null)[] = [];
  private readonly removesGuards: boolean;

  constructor(
    { escapeFormulas = true }: CsvOptions,
    private readonly hasSchema: boolean,
    private readonly warnOnce: (topic: string, message: string) => void,
  ) {
    this.removesGuards = escapeFormulas;
  }

  /** The next call overwrites the array. */
  valuesOf(cells: readonly string[], quotedEmptyCells: readonly number[]): readonly (string | null)[] {
    const { values } = this;
    let nextQuoted = 0;
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index]!;
      if (cell !== '') {
        const first = cell.charCodeAt(0);
        values[index] = first === APOSTROPHE || first === EQUALS ? this.unescape(cell) : cell;
      } else if (nextQuoted < quotedEmptyCells.length && quotedEmptyCells[nextQuoted] === index) {
        values[index] = '';
        nextQuoted++;
      } else {
        values[index] = null;
      }
    }
    return values;
  }

  private unescape(cell: string): string {
    if (!this.removesGuards) {
      return cell;
    }
    if (hasReversibleGuard(cell)) {
      this.warnOnce('guard', GUARD_WARNING);
      return cell.slice(1);
    }
    if (this.hasSchema && DIGITS_AS_FORMULA.test(cell)) {
      this.warnOnce('digits', DIGITS_AS_FORMULA_WARNING);
      return cell.slice(2, -1);
    }
    return cell;
  }
}

/** Takes the formula guards off the names of the columns, where the options ask for that. */
export function unguardedNames(names: readonly string[], options: CsvOptions): readonly string[] {
  const { lossless = false, escapeFormulas = true } = options;
  return lossless && escapeFormulas ? names.map((name) => (hasReversibleGuard(name) ? name.slice(1) : name)) : names;
}
