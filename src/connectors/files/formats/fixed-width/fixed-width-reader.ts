import type { ItemReader } from '../../../../core/reader.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { layoutReader } from '../lines/layout-reader.js';
import { fixedLayout } from '../lines/line-layout.js';
import type { LineOptions } from '../lines/line-scanner.js';
import type { InputFile } from '../../text/input-file.js';
import type { ColumnRanges, WidthOptions } from './cut-columns.js';

/** Options of `fixedWidthReader`. */
export interface FixedWidthReaderOptions<Row extends object = object, Columns extends ColumnRanges = ColumnRanges>
  extends LineOptions, WidthOptions, RowOptions<Row> {
  /** Such as `{ isin: [1, 12], quantity: [13, 15], remark: [16] }`. */
  readonly columns: Columns;
}

/** Reads a record from each line, cut into columns by position. The padding of cells is taken off. */
export function fixedWidthReader<Columns extends ColumnRanges, Row extends object = Record<keyof Columns, string>>(
  file: InputFile,
  options: FixedWidthReaderOptions<Row, Columns>,
): ItemReader<NoInfer<Row>> {
  return layoutReader(file, options, fixedLayout(options.columns, options));
}
