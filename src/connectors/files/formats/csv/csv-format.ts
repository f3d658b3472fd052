import { csvReader } from './csv-reader.js';
import { csvWriter } from './csv-writer.js';

/** The entry of CSV in the table of formats. Almost any text could be CSV, so the content never proves it. */
export const csvFormat = {
  extensions: ['csv', 'tsv', 'tab', 'psv'],
  hasSignature: false,
  matchesContent: () => false,
  createReader: csvReader,
  createWriter: csvWriter,
};
