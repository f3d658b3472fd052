import { extname } from 'node:path';
import { FatalError } from '../../core/errors.js';
import type { ItemWriter } from '../../core/writer.js';
import { csvWriter, type CsvWriterOptions } from '../csv/csv-writer.js';
import { jsonLinesWriter, jsonWriter } from '../json/json-writer.js';
import { xlsxWriter, type XlsxWriterOptions } from '../xlsx/xlsx-writer.js';
import { xmlWriter, type XmlWriterOptions } from '../xml/xml-writer.js';

/** The formats that `fileWriter` knows, for a parameter's `@IsIn`. */
export const WRITABLE_FORMATS = ['jsonl', 'json', 'csv', 'xml', 'xlsx'] as const;

/** A format that `fileWriter` knows. */
export type WritableFormat = (typeof WRITABLE_FORMATS)[number];

/** Options of `fileWriter`. Those of other formats than the chosen one have no effect. */
export interface FileWriterOptions<Item>
  extends CsvWriterOptions<Item>, XmlWriterOptions<Item>, XlsxWriterOptions<Item> {
  /** Default: the extension of `name`. */
  readonly format?: WritableFormat;
}

const WRITERS = { jsonl: jsonLinesWriter, json: jsonWriter, csv: csvWriter, xml: xmlWriter, xlsx: xlsxWriter };

/** Writes in a format that is chosen at run time. */
export function fileWriter<Item>(options: FileWriterOptions<Item>): ItemWriter<Item> {
  const wanted = options.format ?? (typeof options.name === 'string' ? extname(options.name).slice(1) : '');
  const format = WRITABLE_FORMATS.find((each) => each === wanted.toLowerCase());
  if (!format) throw new FatalError(`Cannot write "${wanted}" files. Set format to ${WRITABLE_FORMATS.join(', ')}.`);
  return WRITERS[format](options);
}
