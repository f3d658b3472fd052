import { FatalError } from '../../../../core/errors.js';
import type { Json } from '../../../../core/json.js';
import type { RowOptions, WithoutRow } from '../../../../schema/row-options.js';
import type { InputIdentity } from '../../text/input-file.js';
import type { TextPosition } from '../../text/text-cursor.js';
import type { TextOptions } from '../../text/text-file.js';

/** A part of a CSV file, made by `csvRanges`. It is plain JSON, and holds no path. */
export type CsvRange = InputIdentity &
  TextPosition & {
    readonly endLine: number;
    /**
     * What the lines before the range have shown, such as how many were left out. Only the reader looks into it.
     * @internal
     */
    readonly account?: Json;
    /**
     * The range reaches the end of the file, so its reader reports what was left out of the whole file.
     * @internal
     */
    readonly isLast?: boolean;
  };

/** What `csvReader` is told. Whatever is absent is found from the file. */
export interface CsvReaderOptions<Row extends object = object> extends TextOptions, RowOptions<Row> {
  /** One or more characters, or `tab`, `space`, `comma`, `semicolon` or `pipe`. */
  readonly delimiter?: string;
  /** `"`, `'`, or `none` when quotes are ordinary characters. */
  readonly quote?: string;
  /** The number of lines above the header. 0 turns the search for titles off. */
  readonly skipLines?: number;
  /** False when the first row is a record. True reads rows further down as records even if they look like a header. */
  readonly header?: boolean;
  /** Names for the columns in the file's order, in place of the header's: a list, or text with commas between them. */
  readonly columns?: string | readonly string[];
  /** Is told the column names on opening, also when the file has a header and no records. */
  readonly onColumns?: (columns: readonly string[]) => void;
  /** The most characters in one record, 8,388,608 by default. A longer one is rejected. */
  readonly maxRecordLength?: number;
  /** With `lossless`, false keeps the `'` that a writer puts before text that a spreadsheet would run. */
  readonly escapeFormulas?: boolean;
  /** Reads only this part of the file. The other options must be those that `csvRanges` was given. */
  readonly range?: CsvRange;
}

/** The options as the parts of the reader see them. Those that need the row get its `RowSchema`. */
export type CsvOptions = WithoutRow<CsvReaderOptions>;

const DELIMITERS_BY_NAME = new Map(
  Object.entries({ tab: '\t', '\\t': '\t', space: ' ', comma: ',', semicolon: ';', pipe: '|' }),
);

export const DELIMITER_RULE = 'must be up to 8 characters without letters, digits, quotes or line breaks, or "tab"';
export const QUOTES = ['"', "'", 'none'];

/** Returns the characters that a delimiter's name or text stands for, or undefined if they cannot separate cells. */
export function delimiterNamed(name: string): string | undefined {
  return DELIMITERS_BY_NAME.get(name.toLowerCase()) ?? (/^[^\r\n"a-z\d]{1,8}$/i.test(name) ? name : undefined);
}

/** Returns the `columns` option as a list. */
export function columnList(columns: CsvOptions['columns']): readonly string[] | undefined {
  return typeof columns === 'string' ? columns.split(',').map((name) => name.trim()) : columns;
}

/** Throws when `delimiter`, `quote` or `skipLines` has a value that cannot be used. */
export function checkOptions({ delimiter, quote, skipLines = 0 }: CsvOptions): void {
  if (delimiter !== undefined && !delimiterNamed(delimiter)) {
    throw new FatalError(`delimiter ${DELIMITER_RULE}.`);
  }
  if (quote !== undefined && !QUOTES.includes(quote)) {
    throw new FatalError(`quote must be ", ' or none.`);
  }
  if (!Number.isInteger(skipLines) || skipLines < 0) {
    throw new FatalError('skipLines must be a whole number from 0.');
  }
}
