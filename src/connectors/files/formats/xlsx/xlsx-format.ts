import type { FileStart } from '../file-start.js';
import { xlsxReader } from './xlsx-reader.js';
import { xlsxWriter } from './xlsx-writer.js';

const ZIP_SIGNATURE = /^504b(0304|0506)/;

/** The entry of xlsx in the table of formats. It accepts any zip file, since the reader names the other kinds. */
export const xlsxFormat = {
  extensions: ['xlsx', 'xlsm', 'xls'],
  hasSignature: true,
  matchesContent: ({ bytes }: FileStart) => ZIP_SIGNATURE.test(bytes.toString('hex', 0, 4)),
  createReader: xlsxReader,
  createWriter: xlsxWriter,
};
