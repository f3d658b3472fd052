import { startsAsXml } from '../../read/file-kinds.js';
import type { FileStart } from '../file-start.js';
import { xmlReader } from './xml-reader.js';
import { xmlWriter } from './xml-writer.js';

/** The entry of XML in the table of formats. */
export const xmlFormat = {
  extensions: ['xml'],
  hasSignature: false,
  matchesContent: isXml,
  createReader: xmlReader,
  createWriter: xmlWriter,
};

/** A file that is named as CSV is taken for XML only if it has an XML declaration. */
function isXml({ text, formatByExtension }: FileStart): boolean {
  return startsAsXml(text) && (formatByExtension !== 'csv' || text.startsWith('<?xml'));
}
