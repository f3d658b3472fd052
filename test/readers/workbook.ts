import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';

const TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export function zip(parts, compress = true) {
  const archive = new yazl.ZipFile();
  const options = { compress, mtime: new Date(2020, 0, 1) };
  for (const [name, text] of Object.entries(parts)) archive.addBuffer(Buffer.from(text), name, options);
  archive.end();
  return buffer(archive.outputStream);
}

/** The parts of a workbook. `sheets` holds the XML of the rows by name; names in brackets are hidden. */
export function workbookParts(sheets, { strings = '', formats = [] } = {}) {
  const link = (id, type, target) => `<Relationship Id="${id}" Type="${TYPES}/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const sheet = (name, n) => `<sheet name="${name}" r:id="s${n}" state="${name[0] === '(' ? 'hidden' : 'visible'}"/>`;
  const codes = formats.map((code, n) => `<numFmt numFmtId="${200 + n}" formatCode='${code}'/>`);
  const styles = formats.map((code, n) => `<xf numFmtId="${typeof code === 'number' ? code : 200 + n}"/>`);
  const links = names.map((_, n) => link(`s${n}`, 'worksheet', `/xl/sheet${n}.xml`));
  links.push(link('t', 'sharedStrings', 'strings.xml'), link('u', 'styles', 'styles.xml'));
  return {
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
    'xl/workbook.xml': `<workbook><sheets>${names.map(sheet).join('')}</sheets></workbook>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<s><numFmts>${codes.join('')}</numFmts><cellXfs><xf/>${styles.join('')}</cellXfs></s>`,
    ...Object.fromEntries(
      names.map((name, n) => [`xl/sheet${n}.xml`, `<x:w><x:sheetData>${sheets[name]}</x:sheetData></x:w>`]),
    ),
  };
}

export const workbook = (sheets, more?) => zip(workbookParts(sheets, more));

/** A row of inline texts. */
export function row(...cells) {
  const escape = (text) => text.replace(/[<>&\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<row>${cells.map((text) => `<c t="inlineStr"><is><t>${escape(text)}</t></is></c>`).join('')}</row>`;
}
