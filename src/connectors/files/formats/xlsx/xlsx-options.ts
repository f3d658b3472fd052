import type { RowOptions } from '../../../../schema/row-options.js';

/** Options of `xlsxReader`. Whatever is absent is found from the file. */
export interface XlsxReaderOptions<Row extends object = object> extends RowOptions<Row> {
  /** A sheet's name, or its number from 1. By default the first one that is not hidden. */
  readonly sheet?: string | number;
  /** The number of rows above the header. 0 turns the search for titles off. */
  readonly skipLines?: number;
  /** False when the first row is a record. */
  readonly header?: boolean;
  /** Names for the columns, in place of the header's: a list, or text with commas between them. */
  readonly columns?: string | readonly string[];
  /** Is called with the column names on opening, also when the sheet has a header and no records. */
  readonly onColumns?: (columns: readonly string[]) => void;
  /**
   * The most that a sheet, its cells or the shared texts may unpack to. By default 200 times the file, and at least
   * 256 MiB. It can only lower the limits of xls, xlsb and ods.
   */
  readonly maxUnpackedBytes?: number;
}
