import { posix } from 'node:path';
import { FatalError } from '../../../../core/errors.js';
import type { Archive } from './archive.js';
import { builtInFormat, formatOfCode, type NumberFormat } from './number-formats.js';
import { localName, parsePart, unescapeText } from './part-parser.js';
import type { SharedStrings } from './shared-strings.js';

/** The size limit of the parts that describe a workbook, as opposed to those that hold its cells and texts. */
const MAX_DESCRIPTION_BYTES = 64 * 1024 * 1024;
const MAX_STRING = 1024 * 1024;

/** A worksheet. `part` is the name of its XML file in the archive. */
export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

/** What must be known of a workbook before its cells can be read. */
export interface Workbook {
  readonly sheets: readonly Sheet[];
  /** Whether dates count their days from 1904 instead of 1900. */
  readonly date1904: boolean;
  /** The number formats, indexed by the style number of a cell. */
  readonly formats: readonly NumberFormat[];
  readonly stringsPart: string | undefined;
}

/** Reads the list of sheets and the number formats, and refuses a zip file that is not a workbook. */
export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = (await readLinks(archive, '')).find(({ type }) => type === 'officeDocument')?.part;
  if (main === undefined || !/workbook[^/]*\.xml$/i.test(main)) {
    throw notAWorkbook(archive, main);
  }
  const links = await readLinks(archive, main);
  const worksheets = new Map(links.filter(({ type }) => type === 'worksheet').map(({ id, part }) => [id, part]));
  const sheets: Sheet[] = [];
  let date1904 = false;
  await parsePart(archive, main, MAX_DESCRIPTION_BYTES, {
    open(element, attributes) {
      if (element === 'workbookPr' && (attributes.date1904 === '1' || attributes.date1904 === 'true')) {
        date1904 = true;
      }
      if (element !== 'sheet') {
        return;
      }
      const linkId = Object.entries(attributes).find(([name]) => localName(name) === 'id')?.[1];
      const part = worksheets.get(linkId);
      const hidden = (attributes.state ?? 'visible') !== 'visible';
      if (part !== undefined) {
        sheets.push({ name: unescapeText(attributes.name ?? ''), part, hidden });
      }
    },
  });
  const partOf = (wanted: string) => links.find(({ type, part }) => type === wanted && archive.has(part))?.part;
  const styles = partOf('styles');
  const formats = styles === undefined ? [] : await readFormats(archive, styles);
  return { sheets, date1904, formats, stringsPart: partOf('sharedStrings') };
}

/** Reads the shared texts of a workbook, without their phonetic hints. */
export async function readStrings(
  archive: Archive,
  part: string,
  maxBytes: number,
  into: SharedStrings,
): Promise<void> {
  let text = '';
  let inText = false;
  let inPhonetics = false;
  await parsePart(archive, part, maxBytes, {
    open(element) {
      if (element === 'rPh') {
        inPhonetics = true;
      }
      inText = element === 't' && !inPhonetics;
    },
    text(piece) {
      if (inText) {
        text += piece;
      }
      if (text.length > MAX_STRING) {
        throw new Error(`a cell holds more than ${MAX_STRING} characters`);
      }
    },
    close(element) {
      inText = false;
      if (element === 'rPh') {
        inPhonetics = false;
      }
      if (element !== 'si') {
        return;
      }
      into.add(unescapeText(text));
      text = '';
    },
  });
}

/** The parts that `from` points to. Links to anything outside the file are left out. */
async function readLinks(archive: Archive, from: string) {
  const folder = posix.dirname(from);
  const list = posix.join(folder, '_rels', `${posix.basename(from)}.rels`);
  const links: { id: string | undefined; type: string; part: string }[] = [];
  if (!archive.has(list)) {
    return links;
  }
  await parsePart(archive, list, MAX_DESCRIPTION_BYTES, {
    open(_element, { Id, Type, Target, TargetMode }) {
      if (Type === undefined || Target === undefined || TargetMode === 'External') {
        return;
      }
      links.push({ id: Id, type: posix.basename(Type), part: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return links;
}

/** Reads the number format of each cell style. */
async function readFormats(archive: Archive, part: string): Promise<NumberFormat[]> {
  const custom = new Map<number, NumberFormat>();
  const ids: number[] = [];
  let section = '';
  await parsePart(archive, part, MAX_DESCRIPTION_BYTES, {
    open(element, { numFmtId, formatCode }) {
      if (element === 'numFmts' || element === 'cellXfs') {
        section = element;
      }
      if (element === 'numFmt' && section === 'numFmts') {
        custom.set(Number(numFmtId), formatOfCode(formatCode ?? ''));
      }
      if (element === 'xf' && section === 'cellXfs') {
        ids.push(Number(numFmtId ?? 0));
      }
    },
    close(element) {
      if (element === section) {
        section = '';
      }
    },
  });
  return ids.map((id) => custom.get(id) ?? builtInFormat(id));
}

/** The error for a zip file of another kind, which names that kind. */
function notAWorkbook(archive: Archive, main: string | undefined): FatalError {
  const refusal = (what: string, advice: string) =>
    new FatalError(`${archive.name} is ${what}, which cannot be read. ${advice}`);
  if (main?.endsWith('.bin')) {
    return refusal('a binary workbook (xlsb)', 'Save it as xlsx or CSV.');
  }
  if (main !== undefined) {
    return refusal('a Word or PowerPoint document', 'Save its table as xlsx or CSV.');
  }
  if (archive.has('content.xml')) {
    return refusal('an OpenDocument file (such as ods)', 'Save it as xlsx or CSV.');
  }
  return refusal('a zip archive', 'Unpack it and send the files in it, plain or with gzip.');
}
