import type { FileStart } from '../file-start.js';
import { XLS_SIGNATURE } from './open-workbook.js';
import { xlsxReader } from './xlsx-reader.js';
import { xlsxWriter } from './xlsx-writer.js';

const ZIP_SIGNATURE = /^504b(0304|0506)/;

/**
 * The entry of workbooks in the table of formats. Its reader also reads xls, xlsb and ods, and its writer writes xlsx.
 * It accepts any zip file, since the reader names the other kinds.
 */
export const xlsxFormat = {
  extensions: ['xlsx', 'xlsm', 'xls', 'xlsb', 'ods'],
  hasSignature: true,
  matchesContent({ bytes }: FileStart) {
    const signature = bytes.toString('hex', 0, 8);
    return ZIP_SIGNATURE.test(signature) || signature === XLS_SIGNATURE;
  },
  createReader: xlsxReader,
  createWriter: xlsxWriter,
};
