import { extname } from 'node:path';
import { FatalError } from '../../../core/errors.js';
import type { ItemWriter } from '../../../core/writer.js';
import { csvWriter, type CsvWriterOptions } from '../formats/csv/csv-writer.js';
import { FILE_FORMATS, type FileFormat } from '../read/file-format.js';
import { jsonLinesWriter, jsonWriter } from '../formats/json/json-writer.js';
import { xlsxWriter, type XlsxWriterOptions } from '../formats/xlsx/xlsx-writer.js';
import { xmlWriter, type XmlWriterOptions } from '../formats/xml/xml-writer.js';

/** Options of `fileWriter`. Those of other formats than the chosen one have no effect. */
export interface FileWriterOptions<Item>
  extends CsvWriterOptions<Item>, XmlWriterOptions<Item>, XlsxWriterOptions<Item> {
  /** Default: the extension of `name`. */
  readonly format?: FileFormat;
}

const WRITERS = { jsonl: jsonLinesWriter, json: jsonWriter, csv: csvWriter, xml: xmlWriter, xlsx: xlsxWriter };

/** Writes in a format that is chosen at run time. */
export function fileWriter<Item>(options: FileWriterOptions<Item>): ItemWriter<Item> {
  const wanted = options.format ?? (typeof options.name === 'string' ? extname(options.name).slice(1) : '');
  const format = FILE_FORMATS.find((each) => each === wanted.toLowerCase());
  if (!format) throw new FatalError(`Cannot write "${wanted}" files. Set format to ${FILE_FORMATS.join(', ')}.`);
  return WRITERS[format](options);
}
