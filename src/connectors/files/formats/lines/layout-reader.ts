import { InvalidRecordError } from '../../../../core/errors.js';
import type { ItemReader } from '../../../../core/reader.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { rowSchemaOf } from '../../../../schema/row-schema-of.js';
import { rowMapper, type Conventions } from '../../../../schema/rows/row-mapper.js';
import { convertingReader, type Conversion } from '../../read/converting-reader.js';
import { scanningReader } from '../../read/scanning-reader.js';
import type { InputFile } from '../../text/input-file.js';
import type { LineLayout } from './line-layout.js';
import { LineScanner, type LineOptions, type LineParser, type LineState } from './line-scanner.js';

/** Reads a table whose lines all have one layout. */
export function layoutReader<Row extends object>(
  input: InputFile,
  options: LineOptions & RowOptions<Row>,
  { columns, split }: LineLayout,
): ItemReader<Row> {
  const parse: LineParser<string[]> = (text, _line, encoding) => {
    const cells = split(text, encoding);
    if (typeof cells === 'string') {
      return { item: new InvalidRecordError(cells) };
    }
    return { item: cells, row: { columns, cells, delimiter: ',' } };
  };
  return convertingReader(
    input,
    (file) =>
      scanningReader<string[], LineState>(file, options, {
        scanner: (context, saved) => new LineScanner(context, saved, options, parse),
      }),
    (name, warn): Conversion<string[], Row, Conventions> => {
      const mapper = rowMapper(rowSchemaOf(options.row), options, { name, columns, warn });
      return { survey: (rows, saved) => mapper.survey(rows, saved), convert: (cells) => mapper.map(cells) };
    },
  );
}
