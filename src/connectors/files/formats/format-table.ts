import type { ItemReader } from '../../../core/reader.js';
import type { StoredFile } from '../../../core/run.js';
import type { ItemWriter } from '../../../core/writer.js';
import { csvFormat } from './csv/csv-format.js';
import type { CsvReaderOptions } from './csv/csv-options.js';
import type { CsvWriterOptions } from './csv/csv-writer.js';
import type { FileStart } from './file-start.js';
import { jsonFormat, jsonLinesFormat } from './json/json-format.js';
import type { JsonReaderOptions } from './json/json-reader.js';
import { xlsxFormat } from './xlsx/xlsx-format.js';
import type { XlsxReaderOptions } from './xlsx/xlsx-options.js';
import type { XlsxWriterOptions } from './xlsx/xlsx-writer.js';
import { xmlFormat } from './xml/xml-format.js';
import type { XmlReaderOptions } from './xml/xml-reader.js';
import type { XmlWriterOptions } from './xml/xml-writer.js';

/** The formats that `fileReader` reads and `fileWriter` writes. */
export const FILE_FORMATS = ['csv', 'json', 'jsonl', 'xml', 'xlsx'] as const;

/** One of `FILE_FORMATS`. */
export type FileFormat = (typeof FILE_FORMATS)[number];

/**
 * The table of formats. To add a format, give it a folder and an entry here, put its name in `FILE_FORMATS`, and let
 * the two interfaces below extend its options. The compiler refuses a name without an entry, and the reverse.
 */
export const FORMAT_TABLE: Readonly<Record<FileFormat, FormatDefinition>> = {
  csv: csvFormat,
  json: jsonFormat,
  jsonl: jsonLinesFormat,
  xml: xmlFormat,
  xlsx: xlsxFormat,
};

/** Options of `fileReader`. Each format takes the options that are its own, and ignores the others. */
export interface FileReaderOptions<Row extends object = object>
  extends Omit<CsvReaderOptions<Row>, 'range'>, JsonReaderOptions<Row>, XmlReaderOptions<Row>, XlsxReaderOptions<Row> {
  /** Found from the content and the name when absent. */
  readonly format?: FileFormat;
}

/** Options of `fileWriter`. Those of other formats than the chosen one have no effect. */
export interface FileWriterOptions<Item>
  extends CsvWriterOptions<Item>, XmlWriterOptions<Item>, XlsxWriterOptions<Item> {
  /** Default: the extension of `name`. */
  readonly format?: FileFormat;
}

/** Everything that `fileReader`, `fileColumns` and `fileWriter` know about one format. */
interface FormatDefinition {
  /** The extensions of input files, in lower case and without the dot. */
  readonly extensions: readonly string[];
  /** Formats of one family often carry each other's extension, so that causes no warning. Default: the name. */
  readonly family?: string;
  /** Whether every file of this format is recognized by its content. If so, the extension alone never selects it. */
  readonly hasSignature: boolean;
  /** Whether the content leaves no doubt that the file is of this format. No two formats may accept the same file. */
  readonly matchesContent: (start: FileStart) => boolean;
  /** A format with a header calls `onColumns` on opening. Otherwise `fileColumns` reads all records for their keys. */
  readonly createReader: <Row extends object>(file: StoredFile, options: FileReaderOptions<Row>) => ItemReader<Row>;
  readonly createWriter: <Item>(options: FileWriterOptions<Item>) => ItemWriter<Item>;
}
