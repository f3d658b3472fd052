import type { Json } from '../../../core/json.js';
import type { ItemReader } from '../../../core/reader.js';
import type { RowOptions } from '../../../schema/row-options.js';
import { rowSchemaOf } from '../../../schema/row-schema-of.js';
import type { InputFile } from '../text/input-file.js';
import { convertingReader } from './converting-reader.js';
import { documentConversion, type Document, type DocumentSource } from './document-conversion.js';
import { scanningReader, type RecordOptions, type TextFormat } from './scanning-reader.js';

/** Reads a format whose records name their own members, as objects or as instances of `row`. */
export function documentReader<Row extends object, State extends Json>(
  input: InputFile,
  options: RecordOptions & RowOptions<Row>,
  format: TextFormat<Document, State> & Pick<DocumentSource, 'valueFor'>,
): ItemReader<Row> {
  const schema = rowSchemaOf(options.row);
  if (!schema) {
    return scanningReader(input, options, format) as ItemReader<Row>;
  }
  return convertingReader(
    input,
    (file) => scanningReader(file, options, format),
    (name, warn) => documentConversion(schema, options, { name, warn, valueFor: format.valueFor }),
  );
}
