import { Readable, type Writable } from 'node:stream';
import { writeZip } from '../../write/zip.js';
import { columnLetters } from './column-letters.js';

/**
 * Until a workbook is packed, each row is a line of cells with tabs between them, which is far smaller than its XML.
 * A cell is one of these letters and its value, escaped for XML. A styled number has its style and a space in front.
 */
export const CELL = { text: 't', heading: 'h', boolean: 'b', number: 'n', styledNumber: 's' };

/** In the work files of version 0.1, a line is the XML of the cells, with this in place of the row's number. */
const ROW_NUMBER_PLACEHOLDER = '\0';

/** Indexes into `cellXfs` below, which work files refer to. Each style after `oneDecimal` shows one more. */
export const STYLE = { heading: 1, date: 2, dateTime: 3, utcDateTime: 4, time: 5, oneDecimal: 6 };
export const MAX_SHOWN_DECIMALS = 15;

/** The format codes of the styles from `STYLE.date` on. */
const FORMAT_CODES = [
  'yyyy\\-mm\\-dd',
  'yyyy\\-mm\\-dd\\ hh:mm:ss',
  'yyyy\\-mm\\-dd\\ hh:mm:ss\\Z',
  'hh:mm:ss',
  ...Array.from({ length: MAX_SHOWN_DECIMALS }, (_, index) => `0.${'0'.repeat(index + 1)}`),
];
const FIRST_CUSTOM_FORMAT = 164;
const NUMBER_FORMATS = FORMAT_CODES.map(
  (code, index) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + index}" formatCode="${code}"/>`,
);
const NUMBER_STYLES = FORMAT_CODES.map(
  (_, index) =>
    `<xf numFmtId="${FIRST_CUSTOM_FORMAT + index}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>`,
);

const PROLOG = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

const STYLES = `<styleSheet ${MAIN}>
<numFmts count="${NUMBER_FORMATS.length}">${NUMBER_FORMATS.join('')}</numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="${STYLE.date + NUMBER_STYLES.length}"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
${NUMBER_STYLES.join('')}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

type RowsText = AsyncIterable<string> | Iterable<string>;

/** Packs a workbook of one sheet. Each line of the text from `readRows` holds one row's cells. */
export async function writeWorkbook(
  readRows: () => RowsText,
  target: string | Writable,
  escapedSheetName: string,
): Promise<void> {
  const type = (part: string, kind: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`;
  const parts = {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${type('workbook', 'sheet.main')}${type('worksheets/sheet1', 'worksheet')}${type('styles', 'styles')}</Types>`,
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}">
<sheets><sheet name="${escapedSheetName}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/styles.xml': STYLES,
  };
  const bytesOf = (text: Iterable<string> | AsyncIterable<string>) => Readable.from(text, { objectMode: false });
  await writeZip(target, [
    ...Object.entries(parts).map(([name, xml]) => ({ name, open: () => bytesOf([PROLOG + xml]) })),
    { name: 'xl/worksheets/sheet1.xml', open: () => bytesOf(worksheetXml(readRows())) },
  ]);
}

/** The XML of a `.rels` part, from the path of each linked part by its type. */
function relationships(targets: Record<string, string>): string {
  const entries = Object.entries(targets).map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

/** The XML of the worksheet, piece by piece, with the rows numbered. */
async function* worksheetXml(rows: RowsText): AsyncGenerator<string> {
  // The columns are wide enough for a date and time, which would otherwise show as ####.
  yield `${PROLOG}<worksheet ${MAIN}><sheetFormatPr defaultColWidth="20" defaultRowHeight="15"/><sheetData>`;
  let rowNumber = 0;
  let partialLine = '';
  for await (const text of rows) {
    const lines = (partialLine + text).split('\n');
    partialLine = lines.pop()!;
    let xml = '';
    for (const line of lines) {
      rowNumber++;
      xml += `<row r="${rowNumber}">${cellsXml(line, String(rowNumber))}</row>`;
    }
    yield xml;
  }
  yield '</sheetData></worksheet>';
}

function cellsXml(line: string, rowNumber: string): string {
  if (line.startsWith('<')) {
    return line.replaceAll(ROW_NUMBER_PLACEHOLDER, rowNumber);
  }
  const cells = line.split('\t');
  let xml = '';
  for (let column = 0; column < cells.length; column++) {
    const cell = cells[column]!;
    if (cell !== '') {
      xml += `<c r="${columnLetters(column)}${rowNumber}"${cellContent(cell)}</c>`;
    }
  }
  return xml;
}

/** The XML of a cell between its reference and its end tag. */
function cellContent(cell: string): string {
  const value = cell.slice(1);
  switch (cell[0]) {
    case CELL.number:
      return `><v>${value}</v>`;
    case CELL.styledNumber:
      return ` s="${value.replace(' ', '"><v>')}</v>`;
    case CELL.boolean:
      return ` t="b"><v>${value}</v>`;
    case CELL.heading:
      return ` s="${STYLE.heading}"${inlineText(value)}`;
    default:
      return inlineText(value);
  }
}

function inlineText(escapedText: string): string {
  const space = /\s|&#(9|10|13);/.test(escapedText) ? ' xml:space="preserve"' : '';
  return ` t="inlineStr"><is><t${space}>${escapedText}</t></is>`;
}
