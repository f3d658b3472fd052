import type { ItemReader } from '../../../../core/reader.js';
import { quoteForMessage } from '../../../../schema/records/column-names.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { rowSchemaOf } from '../../../../schema/row-schema-of.js';
import { documentReader } from '../../read/document-reader.js';
import { maxValuesOf } from '../../read/scan-limits.js';
import { detectSingleRecord, type Collection } from '../../read/single-record.js';
import type { RecordOptions } from '../../read/scanning-reader.js';
import { LineScanner, type LineOptions, type LineState } from '../lines/line-scanner.js';
import type { InputFile } from '../../text/input-file.js';
import { parseRecord, type ExactNumber } from './exact-json.js';
import { JsonNumber } from './json-number.js';
import { JsonScanner, type JsonState, type RecordsPath } from './json-scanner.js';
import { extraBytesOf } from './record-size.js';

interface ValueOptions<Row extends object> extends RowOptions<Row> {
  /** Makes the value of a number that a JavaScript number would change. By default it stays text. Unused with `row`. */
  readonly exactNumber?: (text: string) => unknown;
}

/** Options of `jsonReader`. */
export interface JsonReaderOptions<Row extends object = object> extends RecordOptions, ValueOptions<Row> {
  /**
   * The keys that lead to the array of records, such as `data.items`. A list is for keys with dots in them. A last `*`,
   * as in `users.*`, reads each member of an object as a record, with its key as `@key`.
   */
  readonly arrayPath?: string | readonly string[];
}

/** Options of `jsonLinesReader`. */
export interface JsonLinesReaderOptions<Row extends object = object> extends LineOptions, ValueOptions<Row> {}

/**
 * Reads the objects of a JSON array, or objects that follow one another. No number is rounded.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { jsonReader } from 'chunkwise/files';
 * import { tableWriter } from 'chunkwise/sql';
 *
 * job('import-products', { files: { file: 'one' } }).step('load', (step) =>
 *   step
 *     .read(({ files }) => jsonReader(files.file, { arrayPath: 'data.products' }))
 *     .write(() => tableWriter('product')),
 * );
 * ```
 */
export function jsonReader<Row extends object = Record<string, unknown>>(
  file: InputFile,
  options: JsonReaderOptions<Row> = {},
): ItemReader<Row> {
  const path = parsePath(options.arrayPath ?? []);
  return documentReader<Row, JsonState>(file, options, {
    selector: ['arrayPath', path.text],
    extraBytesOf,
    scanner(context, saved) {
      const scanner = new JsonScanner(context, saved, path, exactNumberOf(options));
      if (options.arrayPath !== undefined || saved?.started) {
        return scanner;
      }
      const isAtEnd = () => context.cursor.ended && !scanner.hasSeenArray;
      return detectSingleRecord(scanner, isAtEnd, (collection) =>
        context.warn(`${context.name}: read as one record. ${adviceFor(collection)}`),
      );
    },
  });
}

/** Reads one JSON object from each line. No number is rounded. */
export function jsonLinesReader<Row extends object = Record<string, unknown>>(
  file: InputFile,
  options: JsonLinesReaderOptions<Row> = {},
): ItemReader<Row> {
  const exact = exactNumberOf(options);
  return documentReader<Row, LineState>(file, options, {
    extraBytesOf,
    scanner: (context, saved) =>
      new LineScanner(context, saved, options, (text) => ({ item: parseRecord(text, exact, maxValuesOf(context)) })),
  });
}

function parsePath(arrayPath: string | readonly string[]): RecordsPath {
  const parts = typeof arrayPath === 'string' ? arrayPath.split('.').filter(Boolean) : arrayPath;
  const isKeyed = parts.at(-1) === '*';
  return { keys: isKeyed ? parts.slice(0, -1) : parts, isKeyed, text: parts.join('.') };
}

function adviceFor({ kind, path }: Collection): string {
  if (kind === 'keyed') {
    return `If its records are keyed by id, set arrayPath to ${quoteForMessage([...path, '*'].join('.'))}`;
  }
  const location = quoteForMessage(path.join('.'));
  return kind === 'objects'
    ? `If its records are in ${location}, set arrayPath to that`
    : `If ${location} holds rows or a column of a table, write each row as an object: arrayPath reads only those`;
}

/** Chooses what becomes of a number that a JavaScript number would change. */
export function exactNumberOf({ row, exactNumber }: ValueOptions<object>): ExactNumber {
  if (exactNumber && !row) {
    return (text) => exactNumber(text);
  }
  if (rowSchemaOf(row)?.keepsNestedJson) {
    return (text, isNested) => (isNested ? new JsonNumber(text) : text);
  }
  return (text) => text;
}
