import type { ItemReader } from '../../../../core/reader.js';
import { convertingReader } from '../../read/converting-reader.js';
import { scanningReader } from '../../read/scanning-reader.js';
import type { InputFile } from '../../text/input-file.js';
import { LineScanner, type LineState } from './line-scanner.js';
import {
  resolveTypes,
  typedLineParser,
  type LineTypes,
  type RecordTypesReaderOptions,
  type SplitLine,
  type TypedLine,
} from './line-types.js';
import { typedConversion } from './typed-conversion.js';

/**
 * Reads a file whose lines have several layouts. Each item is `{ type, fields }`; a line of no type is a bad record.
 */
export function recordTypesReader<const Types extends LineTypes>(
  input: InputFile,
  options: RecordTypesReaderOptions<Types>,
): ItemReader<TypedLine<Types>> {
  const types = resolveTypes(options);
  const parse = typedLineParser(types);
  return convertingReader(
    input,
    (file) =>
      scanningReader<SplitLine, LineState>(file, options, {
        scanner: (context, saved) => new LineScanner(context, saved, options, parse),
      }),
    (name, warn) => typedConversion(types, options, name, warn),
  ) as ItemReader<TypedLine<Types>>;
}
