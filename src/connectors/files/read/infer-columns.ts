import type { StepRun } from '../../../core/run.js';
import type { ColumnKind, NewColumn } from '../../../database/table.js';
import { type DateOrder, dateOrderOf } from '../../../schema/values/date-format.js';
import { readDate } from '../../../schema/values/dates.js';
import type { FileReaderOptions } from '../formats/format-table.js';
import type { InputFile } from '../text/input-file.js';
import { cellText } from '../write/value-text.js';
import { readGoodRecords } from './converting-reader.js';
import { fileColumns } from './file-columns.js';
import { fileReader } from './file-reader.js';

/** A number with a leading zero or a plus is a code, such as a postcode or a telephone number. */
const NUMBER = /^-?(0|[1-9]\d*)(?:([.,])(\d+))?$/;
/** This may be a fraction, or a whole number with a thousands mark. */
const AMBIGUOUS_COMMA = /^-?[1-9]\d{0,2},\d{3}$/;
const ISO_TIME = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const LOCAL_DATE = /^\d\d?([./-])\d\d?\1\d{4}$/;
const BOOLEAN = /^(true|false)$/i;
const MAX_INTEGER_DIGITS = 18;
/** SQLite keeps a fraction as a float. */
const MAX_DECIMAL_DIGITS = 15;

/**
 * Reads a whole file, and gives each column the kind that holds all its values unchanged: `integer`, `decimal`,
 * `boolean`, `date`, `timestamp`, `timestamptz`, or in any doubt `text`.
 *
 * @example
 * await createTable(run, 'orders', await inferColumns(run, run.files.file));
 */
export async function inferColumns(
  run: StepRun,
  file: InputFile,
  options: FileReaderOptions = {},
): Promise<NewColumn[]> {
  const names = await fileColumns(run, file, options);
  const guesses = names.map((name) => new ColumnGuess(name, options));
  const reader = fileReader(file, { ...options, row: undefined });
  try {
    await reader.open?.(undefined, run);
    for await (const items of readGoodRecords(reader, run.signal)) {
      for (const guess of guesses) {
        guess.observe(items);
      }
    }
  } finally {
    await reader.close?.();
  }
  return guesses.map((guess) => guess.toColumn());
}

/** What the values of one column have shown so far. */
class ColumnGuess {
  private readonly kinds = new Set<ColumnKind>();
  private readonly decimalMarks = new Set<string>();
  private hasClearMark: boolean;
  private wholeDigits = 0;
  private scale = 0;
  /** The orders of day and month in which every date so far is valid. It is undefined until one needs an order. */
  private dateOrders: readonly DateOrder[] | undefined;

  constructor(
    private readonly name: string,
    private readonly options: Pick<FileReaderOptions, 'decimalSeparator' | 'dateFormat'>,
  ) {
    this.hasClearMark = options.decimalSeparator !== undefined;
  }

  observe(items: readonly Record<string, unknown>[]): void {
    const { name, kinds } = this;
    for (const item of items) {
      if (kinds.has('text')) {
        return;
      }
      const value = Object.hasOwn(item, name) ? item[name] : null;
      if (value !== null && value !== undefined && value !== '') {
        kinds.add(this.kindOf(cellText(value, name)));
      }
    }
  }

  toColumn(): NewColumn {
    const { name, scale } = this;
    const kinds = new Set(this.kinds);
    if (kinds.has('decimal')) {
      kinds.delete('integer');
    }
    if (kinds.has('timestamp')) {
      kinds.delete('date');
    }
    const [kind, otherKind] = kinds;
    const hasDateOrder = (this.dateOrders?.length ?? 1) === 1;
    if (kind === undefined || otherKind !== undefined || !hasDateOrder) {
      return { name, kind: 'text' };
    }
    if (kind !== 'decimal') {
      return { name, kind };
    }
    const isExact = this.hasClearMark && this.decimalMarks.size === 1 && this.wholeDigits + scale <= MAX_DECIMAL_DIGITS;
    return isExact ? { name, kind, scale } : { name, kind: 'text' };
  }

  private kindOf(text: string): ColumnKind {
    const [, whole, mark, fraction = ''] = NUMBER.exec(text) ?? [];
    if (whole === undefined) {
      return BOOLEAN.test(text) ? 'boolean' : this.kindOfTime(text);
    }
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    if (mark === undefined) {
      return whole.length <= MAX_INTEGER_DIGITS ? 'integer' : 'text';
    }
    this.scale = Math.max(this.scale, fraction.length);
    this.decimalMarks.add(mark);
    this.hasClearMark ||= !AMBIGUOUS_COMMA.test(text);
    return mark === (this.options.decimalSeparator ?? mark) ? 'decimal' : 'text';
  }

  private kindOfTime(text: string): ColumnKind {
    if (LOCAL_DATE.test(text)) {
      const givenOrder = dateOrderOf(this.options.dateFormat ?? '');
      const orders = this.dateOrders ?? (givenOrder ? [givenOrder] : (['DMY', 'MDY'] as const));
      this.dateOrders = orders.filter((order) => readDate(text, order) !== undefined);
      return 'date';
    }
    const [date, time, zone] = ISO_TIME.exec(text) ?? [];
    if (date === undefined || readDate(text, 'YMD') === undefined) {
      return 'text';
    }
    if (time === undefined) {
      return 'date';
    }
    return zone === undefined ? 'timestamp' : 'timestamptz';
  }
}
