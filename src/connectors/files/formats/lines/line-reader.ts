import type { ItemReader } from '../../../../core/reader.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { scanningReader } from '../../read/scanning-reader.js';
import type { InputFile } from '../../text/input-file.js';
import { layoutReader } from './layout-reader.js';
import { patternLayout } from './line-layout.js';
import { LineScanner, type LineOptions, type LineState } from './line-scanner.js';

/** Options of `lineReader` for reading lines as they are. */
export interface PlainLineReaderOptions extends LineOptions {
  /** True makes records of blank lines too. */
  readonly keepBlankLines?: boolean;
}

/** Options of `lineReader` for splitting lines with a pattern. */
export interface PatternLineReaderOptions<Row extends object = object> extends LineOptions, RowOptions<Row> {
  /** Its named groups are the columns. A line that does not match is a bad record. */
  readonly pattern: RegExp;
}

/** Reads the named groups that a pattern finds in each line. */
export function lineReader<Row extends object = Record<string, string>>(
  file: InputFile,
  options: PatternLineReaderOptions<Row>,
): ItemReader<Row>;
/** Reads each line as a string, without its line end. */
export function lineReader(file: InputFile, options?: PlainLineReaderOptions): ItemReader<string>;
export function lineReader(
  file: InputFile,
  options: PlainLineReaderOptions | PatternLineReaderOptions = {},
): ItemReader<unknown> {
  if ('pattern' in options) {
    return layoutReader(file, options, patternLayout(options.pattern));
  }
  return scanningReader<string, LineState>(file, options, {
    scanner: (context, saved) => new LineScanner(context, saved, options, (item) => ({ item })),
  });
}
