import { messageOf, FatalError } from '../../core/errors.js';
import { isInstanceOf } from '../../core/realms.js';
import { quoteForMessage } from '../records/column-names.js';
import { Unreadable, type Convention } from './convention.js';
import type { Converter, ConverterSettings } from './converter-types.js';
import { converterFor } from './converters.js';
import type { Field, FieldTransform } from '../row-schema.js';
import { hasFormulaGuard, hasReversibleGuard } from './csv-quoting.js';
import { readNumber } from './numbers.js';
import { trimSpaces, trimValue } from './trim.js';

interface CellSettings extends ConverterSettings {
  readonly trim: boolean;
  readonly lossless: boolean;
  /** The file is a download of rejects, where an apostrophe keeps a spreadsheet from running a cell. */
  readonly isRejectsDownload: boolean;
  /** See `RowSource.hasDateCells`. */
  readonly hasDateCells?: boolean;
}

/** Tells the mapper to leave a field at its default. */
export const KEEP_DEFAULT = Symbol('default');

/** Matches the words that people write in place of a missing value. */
export const NO_VALUE = /^(?:null|nil|none|n\/?a|nan|#n\/a|\\n|-{1,2}|[–—])$/i;

/** Matches digits that are written as a formula, so that a spreadsheet keeps their leading zeros. */
export const DIGITS_AS_FORMULA = /^="\d+"$/;
export const DIGITS_AS_FORMULA_WARNING = 'cells like ="007" were read as 007';

const TIME_WITHOUT_ZONE = /T([\d:.]+)$/;

const SPACE = 32;
const APOSTROPHE = 39;
const EQUALS = 61;
const DELETE = 127;

/** Turns the cells of one column into values of one field. */
export class CellReader {
  readonly name: string;
  readonly convention: Convention | undefined;
  readonly transform: FieldTransform | undefined;
  private readonly convert: Converter['convert'] | undefined;
  /** What a cell without a value is read as. */
  private readonly emptyValue: unknown;
  private readonly emptyText: unknown;

  constructor(
    private readonly field: Field,
    readonly index: number,
    private readonly settings: CellSettings,
  ) {
    const converter = converterFor(field, settings);
    this.name = field.name;
    this.convert = converter?.convert;
    this.transform = field.transform;
    this.convention = converter?.convention;
    this.emptyValue = emptyValueOf(field, converter !== undefined);
    const ownEmptyText = field.emptyText === undefined && !converter ? '' : field.emptyText;
    this.emptyText = settings.lossless ? (ownEmptyText ?? this.emptyValue) : this.emptyValue;
  }

  /** Returns the value, `KEEP_DEFAULT` or an `Unreadable`. */
  read(cell: unknown): unknown {
    return typeof cell === 'string' ? this.fromText(this.clean(cell)) : this.fromTyped(cell);
  }

  /** Does the same through the field's transform. Text that it returns is still converted. */
  readTransformed(cell: unknown, cells: object): unknown {
    const { transform } = this;
    if (!transform) {
      return this.read(cell);
    }
    let value = this.inputOf(transform, cell);
    if (value instanceof Unreadable || value === KEEP_DEFAULT) {
      return value;
    }
    try {
      value = transform.apply(value, cells);
    } catch (error) {
      // These are faults of the code, which must not pass as bad records.
      if (isInstanceOf(error, TypeError) || isInstanceOf(error, ReferenceError) || error instanceof FatalError) {
        throw error;
      }
      return new Unreadable(messageOf(error));
    }
    if (value === undefined) {
      return cell === '' || cell === undefined ? this.read(cell) : this.emptyValue;
    }
    return typeof value === 'string' && !transform.convertsFirst ? this.fromText(value) : value;
  }

  /** Shows a cell to the column's convention. */
  observe(cell: unknown): void {
    if (typeof cell !== 'string' || (this.transform && !this.transform.convertsFirst)) {
      return;
    }
    const text = this.clean(cell);
    if (text) {
      this.convention?.observe(text);
    }
  }

  private inputOf(transform: FieldTransform, cell: unknown): unknown {
    if (transform.convertsFirst) {
      return this.read(cell);
    }
    return typeof cell === 'string' ? this.clean(cell) : cell;
  }

  private fromText(text: string): unknown {
    if (text === '') {
      return this.emptyText;
    }
    if (this.convert === undefined) {
      return text;
    }
    // A database may compare dates as text, so one in its own spelling stays so, and a workbook's date gets that spelling.
    if (this.field.isIsoDateText && this.field.specialValues) {
      const spelling = this.settings.hasDateCells ? text.replace(TIME_WITHOUT_ZONE, ' $1') : text;
      if (this.field.specialValues.test(spelling)) {
        return spelling;
      }
    }
    const value = this.convert(text);
    if (!(value instanceof Unreadable)) {
      return value;
    }
    if (this.field.specialValues?.test(text)) {
      return text;
    }
    if (!takesNull(this.field) || !NO_VALUE.test(text)) {
      return new Unreadable(`${quoteForMessage(text)} ${value.message}`);
    }
    this.settings.warn(`${quoteForMessage(text.toUpperCase())} was read as no value`);
    return this.emptyValue;
  }

  /** Cells of JSON and of workbooks come with a type, and follow no convention. */
  private fromTyped(cell: unknown): unknown {
    const { kind } = this.field;
    // A record that leaves a field out says nothing about it, like a table without that column.
    if (cell === undefined && this.field.optional) {
      return KEEP_DEFAULT;
    }
    if (cell === null || cell === undefined) {
      return this.emptyValue;
    }
    if (isInstanceOf(cell, Date) && kind === 'string') {
      return cell.toISOString().replace('T00:00:00.000Z', '');
    }
    if (typeof cell !== 'number' && typeof cell !== 'bigint' && typeof cell !== 'boolean') {
      return cell;
    }
    if (kind === 'other' || (kind === 'number' && typeof cell === 'number')) {
      return cell;
    }
    if (typeof cell !== 'number' || kind === 'string') {
      return this.fromText(String(cell));
    }
    if (kind === 'integer' || kind === 'bigint') {
      if (Number.isSafeInteger(cell)) {
        return kind === 'bigint' ? BigInt(cell) : cell;
      }
      return new Unreadable(`${cell} ${Number.isInteger(cell) ? 'is too large to be exact' : 'is not a whole number'}`);
    }
    return kind === 'decimal' ? (readNumber(String(cell), '.') ?? cell) : this.fromText(String(cell));
  }

  /** Removes what is around the text of a cell. Most cells have nothing, which their first and last characters show. */
  private clean(cell: string): string {
    if (cell === '') {
      return cell;
    }
    const first = cell.charCodeAt(0);
    const last = cell.charCodeAt(cell.length - 1);
    const isPlain =
      first > SPACE && first < DELETE && last > SPACE && last < DELETE && first !== APOSTROPHE && first !== EQUALS;
    return isPlain ? cell : this.cleanSlowly(cell);
  }

  private cleanSlowly(cell: string): string {
    const { isRejectsDownload, trim, lossless, warn } = this.settings;
    // Under `lossless`, the CSV reader has dealt with the reversible guards.
    if (isRejectsDownload && hasFormulaGuard(cell) && !(lossless && hasReversibleGuard(cell))) {
      warn('took off the apostrophe that the download of rejects puts before =, +, - and @');
      cell = cell.slice(1);
    }
    if ((!lossless || this.convert) && DIGITS_AS_FORMULA.test(cell)) {
      warn(DIGITS_AS_FORMULA_WARNING);
      return cell.slice(2, -1);
    }
    if (!trim && !this.convert) {
      return cell;
    }
    const text = this.convert ? trimValue(cell) : trimSpaces(cell);
    if (text !== cell && !this.convert) {
      warn('spaces around the text were left out. Set trim to false to keep them');
    }
    return text;
  }
}

/** Tells whether a field may be there without a value. */
export function takesNull(field: Field): boolean {
  return field.nullable === true || (field.optional && !field.needsValueIfPresent);
}

/** Returns what an empty cell is read as. */
function emptyValueOf(field: Field, isConverted: boolean): unknown {
  if (takesNull(field)) {
    return field.default === undefined && field.nullable !== false ? null : KEEP_DEFAULT;
  }
  return isConverted ? new Unreadable('is empty') : '';
}
