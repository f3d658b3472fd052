import { readFileSync } from 'node:fs';
import * as SheetJs from '@e965/xlsx';
import { zip } from './workbook.js';

/** A workbook that LibreOffice 7.4 saved. It cannot save xlsb, so that is made from its xls. */
export function savedWorkbook(name, format) {
  if (format !== 'xlsb') return readFileSync(new URL(`workbooks/libreoffice-${name}.${format}`, import.meta.url));
  const book = SheetJs.read(savedWorkbook(name, 'xls'), { cellStyles: true, cellFormula: false });
  return SheetJs.write(book, { bookType: 'xlsb', type: 'buffer', bookSST: false, compression: true });
}

/** An xls or xlsb workbook of one sheet. */
export function binaryWorkbook(bookType, rows, more = {}) {
  const book = { ...SheetJs.utils.book_new(SheetJs.utils.aoa_to_sheet(rows), 'A'), ...more };
  return SheetJs.write(book, { bookType, type: 'buffer' });
}

export const odsContent = (rows) =>
  `<office:document-content><office:spreadsheet><table:table table:name="A">${rows}</table:table></office:spreadsheet></office:document-content>`;
export const ods = (rows) => zip({ 'content.xml': odsContent(rows) });
export const odsRow = (cells, attributes = '') => `<table:table-row ${attributes}>${cells}</table:table-row>`;
export const odsText = (xml, attributes = '') =>
  `<table:table-cell ${attributes}><text:p>${xml}</text:p></table:table-cell>`;
