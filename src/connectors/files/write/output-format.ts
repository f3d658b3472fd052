import type { EncodedRow, RowEncoding } from '../../../core/encoded-row.js';
import { FatalError } from '../../../core/errors.js';
import type { Awaitable, Json } from '../../../core/json.js';
import type { StepRun } from '../../../core/run.js';
import type { Columns } from './columns.js';
import type { EncodingOptions, OutputEncoding } from './output-encoding.js';

/** What a header or footer callback is told. Both run at the end of the step, so the counts are final. */
export interface FileSummary {
  /** The name that the `name` option gave. */
  readonly name: string;
  /** Counts the files of this name when they roll over, from 1. */
  readonly part: number;
  /** The items in this file, those from before a restart too. */
  readonly count: number;
  readonly run: StepRun;
}

/** A line, several lines, or a function that returns them. They are written as they are. */
export type FileText = string | readonly string[] | ((file: FileSummary) => Awaitable<string | readonly string[]>);

/** What every file writer takes. */
export interface OutputFileOptions<Item> {
  /** A function gives one file for each name that it returns. Any text is safe. Default: `output.<format>`. */
  readonly name?: string | ((item: Item) => string);
  /** Rolls over to a new file after this many items. */
  readonly maxItems?: number;
  /** Rolls over before a file passes this size, not counting `header` and `footer`. A larger item is invalid. */
  readonly maxBytes?: number;
  /** Names the files that roll over. Default: `name-1.csv` and so on; no number for one file per item. */
  readonly partName?: (name: string, part: number) => string;
  /** The step fails rather than make more files than this, since each takes a little memory. Default: 100,000. */
  readonly maxFiles?: number;
  readonly header?: FileText;
  readonly footer?: FileText;
}

/** What every writer of text files takes. */
export interface TextFileOptions<Item> extends OutputFileOptions<Item>, EncodingOptions {
  /** Default: `\n`, on every system. */
  readonly lineEnd?: '\n' | '\r\n' | '\r';
}

/** Describes how one format is written. A file is `head`, the items with `separator` between them, and `tail`. */
export interface OutputFormat<Item> {
  readonly extension: string;
  readonly encoding: OutputEncoding;
  /** The options that must not change in the middle of a file. */
  readonly settings: Json;
  /** True when items without listed columns are laid out as a table, under the names of all their properties. */
  readonly isTable?: boolean;
  readonly separator?: string;
  /** The most items that the format holds in one file. */
  readonly capacity?: number;
  /** Returns the function that gives an item's text, or throws `InvalidRecordError`. */
  renderer(columns: Columns<Item>, warn: (message: string) => void): (item: Item) => string;
  /** A faster way to the bytes that `renderer` would give. If it returns undefined, `renderer` is used. */
  encodeAll?(items: readonly Item[], columns: Columns<Item>, warn: (message: string) => void): Buffer | undefined;
  /** For a format that can write some encoded rows without making their items. */
  readonly transcoder?: {
    accepts(encoding: RowEncoding): boolean;
    /** Gives what `renderer` would for the first `columnCount` columns. The rows have one encoding, which is accepted. */
    transcode(rows: readonly EncodedRow[], columnCount: number, warn: (message: string) => void): Buffer | undefined;
  };
  head(header: readonly string[], headings: readonly string[]): string;
  tail(footer: readonly string[]): string;
  /** Adds empty cells to rows that were written before the last columns appeared. `from` and `to` count columns. */
  widen?(rows: string, from: number, to: number): string;
  /** Turns the assembled text into the finished file, for a format that is not plain text. Both are scratch paths. */
  pack?(textPath: string, filePath: string): Promise<void>;
}

/** Checks the `lineEnd` option, and returns it or its default. */
export function lineEndOf({ lineEnd = '\n' }: { readonly lineEnd?: string }): string {
  if (/^(\r\n?|\n)$/.test(lineEnd)) {
    return lineEnd;
  }
  throw new FatalError(`lineEnd is ${JSON.stringify(lineEnd)}, but must be "\\n", "\\r\\n" or "\\r".`);
}

/** Ends every line with `lineEnd`, the last one too. */
export function joinLines(lines: readonly string[], lineEnd: string): string {
  return lines.map((line) => line + lineEnd).join('');
}
