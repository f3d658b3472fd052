import type { Convention } from './convention.js';
import type { DateOrder } from './date-format.js';
import type { DecimalMark } from './numbers.js';

/** Turns the text of a cell, trimmed and not empty, into a value or an `Unreadable`. */
export interface Converter {
  readonly convert: (text: string) => unknown;
  readonly convention?: Convention;
}

/** What the options and the file say about how a column is written. */
export interface ConverterSettings {
  readonly decimalMark?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly delimiter?: string;
  /** Reports a warning about the column. */
  readonly warn: (message: string) => void;
}
