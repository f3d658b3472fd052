import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { writeZip } from '../../write/zip.js';

/** Stands for the row's number in a row's XML, since the number depends on the header, which is written last. */
export const ROW_NUMBER_PLACEHOLDER = '\0';

/** Indexes into `cellXfs` below. */
export const STYLE = { heading: 1, date: 2, time: 3 };

const PROLOG = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

const STYLES = `<styleSheet ${MAIN}>
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>
<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

/** Packs a workbook of one sheet. Each line of the file at `rowsPath` is the XML of one row's cells. */
export async function writeWorkbook(rowsPath: string, path: string, escapedSheetName: string): Promise<void> {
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
  await writeZip(path, [
    ...Object.entries(parts).map(([name, xml]) => ({ name, open: () => bytesOf([PROLOG + xml]) })),
    { name: 'xl/worksheets/sheet1.xml', open: () => bytesOf(worksheetXml(rowsPath)) },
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
async function* worksheetXml(rowsPath: string): AsyncGenerator<string> {
  // The columns are wide enough for a date and time, which would otherwise show as ####.
  yield `${PROLOG}<worksheet ${MAIN}><sheetFormatPr defaultColWidth="19" defaultRowHeight="15"/><sheetData>`;
  let rowNumber = 0;
  let partialLine = '';
  for await (const text of createReadStream(rowsPath, 'utf8') as AsyncIterable<string>) {
    const lines = (partialLine + text).split('\n');
    partialLine = lines.pop()!;
    let xml = '';
    for (const cells of lines) {
      rowNumber++;
      xml += `<row r="${rowNumber}">${cells.replaceAll(ROW_NUMBER_PLACEHOLDER, String(rowNumber))}</row>`;
    }
    yield xml;
  }
  yield '</sheetData></worksheet>';
}
