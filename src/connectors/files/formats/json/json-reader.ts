import type { ItemReader } from '../../../../core/reader.js';
import { quoteForMessage } from '../../../../schema/records/column-names.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { documentReader } from '../../read/document-reader.js';
import { detectSingleRecord } from '../../read/single-record.js';
import type { RecordOptions } from '../../read/scanning-reader.js';
import { LineScanner, type LineOptions, type LineState } from '../lines/line-scanner.js';
import type { InputFile } from '../../text/input-file.js';
import { parseRecord, type ExactNumber } from './exact-json.js';
import { JsonScanner, type JsonState } from './json-scanner.js';

interface ValueOptions<Row extends object> extends RowOptions<Row> {
  /** Makes the value of a number that a JavaScript number would change. By default it stays text. Unused with `row`. */
  readonly exactNumber?: (text: string) => unknown;
}

/** Options of `jsonReader`. */
export interface JsonReaderOptions<Row extends object = object> extends RecordOptions, ValueOptions<Row> {
  /** The keys that lead to the array of records, such as `data.items`. A list is for keys with dots in them. */
  readonly arrayPath?: string | readonly string[];
}

/** Options of `jsonLinesReader`. */
export interface JsonLinesReaderOptions<Row extends object = object> extends LineOptions, ValueOptions<Row> {}

/** Reads the objects of a JSON array, or objects that follow one another. No number is rounded. */
export function jsonReader<Row extends object = Record<string, unknown>>(
  file: InputFile,
  options: JsonReaderOptions<Row> = {},
): ItemReader<Row> {
  const { arrayPath = [] } = options;
  const path = typeof arrayPath === 'string' ? arrayPath.split('.').filter(Boolean) : arrayPath;
  return documentReader<Row, JsonState>(file, options, {
    selector: ['arrayPath', path.join('.')],
    scanner(context, saved) {
      const scanner = new JsonScanner(context, saved, path, exactNumberOf(options));
      if (options.arrayPath !== undefined || saved?.started) {
        return scanner;
      }
      const advise = (keys: string[]) =>
        `${context.name}: read as one record. If its records are in ${quoteForMessage(keys.join('.'))}, set arrayPath to that`;
      const isAtEnd = () => context.cursor.ended && !scanner.hasSeenArray;
      return detectSingleRecord(scanner, isAtEnd, (keys) => context.warn(advise(keys)));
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
    scanner: (context, saved) =>
      new LineScanner(context, saved, options, (text) => ({ item: parseRecord(text, exact) })),
  });
}

function exactNumberOf({ row, exactNumber }: ValueOptions<object>): ExactNumber {
  if (exactNumber && !row) {
    return exactNumber;
  }
  return (text) => text;
}
