import { FatalError } from '../../../core/errors.js';
import type { Json } from '../../../core/json.js';
import type { ItemReader } from '../../../core/reader.js';
import type { StoredFile } from '../../../core/run.js';
import type { CsvReaderOptions } from '../formats/csv/csv-options.js';
import { csvReader } from '../formats/csv/csv-reader.js';
import { jsonLinesReader, jsonReader, type JsonReaderOptions } from '../formats/json/json-reader.js';
import { resolveInput, type InputFile } from '../text/input-file.js';
import { xlsxReader, type XlsxReaderOptions } from '../formats/xlsx/xlsx-reader.js';
import { xmlReader, type XmlReaderOptions } from '../formats/xml/xml-reader.js';
import { detectFormat, FILE_FORMATS, type FileFormat } from './file-format.js';

/** What `fileReader` is told. Each format takes the options that are its own, and lets the others be. */
export interface FileReaderOptions<Row extends object = object>
  extends Omit<CsvReaderOptions<Row>, 'range'>, JsonReaderOptions<Row>, XmlReaderOptions<Row>, XlsxReaderOptions<Row> {
  /** Found from the content and the name when absent. */
  readonly format?: FileFormat;
}

const READERS: Record<
  FileFormat,
  <Row extends object>(file: StoredFile, options: FileReaderOptions<Row>) => ItemReader<Row>
> = {
  csv: csvReader,
  json: jsonReader,
  jsonl: jsonLinesReader,
  xml: xmlReader,
  xlsx: xlsxReader,
};

/** Reads CSV, JSON, JSON Lines, XML or xlsx, whichever the file is, and says what to do with a file that is none. */
export function fileReader<Row extends object = Record<string, unknown>>(
  input: InputFile,
  options: FileReaderOptions<Row> = {},
): ItemReader<Row> {
  let reader: ItemReader<Row> | undefined;
  let format: FileFormat;
  return {
    readAhead: true,
    async open(state, run) {
      const saved = state as { format: FileFormat; records: Json } | undefined;
      const file = await resolveInput(input);
      const warn = (message: string) => run.warn(message);
      format = options.format ?? saved?.format ?? (await detectFormat(file, options.arrayPath !== undefined, warn));
      if (!FILE_FORMATS.includes(format)) throw new FatalError(`format must be one of ${FILE_FORMATS.join(', ')}.`);
      if (saved && saved.format !== format) {
        throw new FatalError(`${file.name} was read in part as ${saved.format}. To read it as ${format}, launch anew.`);
      }
      reader = READERS[format](file, options);
      await reader.open?.(saved?.records, run);
    },
    read(limit, budget) {
      if (!reader) throw new FatalError('The reader is not open.');
      return reader.read(limit, budget);
    },
    checkpoint: () => ({ format, records: reader?.checkpoint?.() }),
    progress: () => reader?.progress?.(),
    close: () => reader?.close?.(),
  };
}
