import { posix } from 'node:path';
import type { Archive } from './archive.js';
import { builtInFormat, formatOfCode, PLAIN_FORMAT, type NumberFormat } from './number-formats.js';
import type { DayCount } from './number-text.js';
import { isTrue, localName, parsePart, PLAIN_TEXT, unescapeText } from './part-parser.js';
import type { SharedStrings } from './shared-strings.js';

/** The size limit of the parts that describe a workbook, as opposed to those that hold its cells and texts. */
const MAX_DESCRIPTION_BYTES = 64 * 1024 * 1024;
const MAX_STRING = 1024 * 1024;
/** A shared text without formatting. */
const PLAIN_STRING = new RegExp(`<si><t(?: xml:space="preserve")?>(${PLAIN_TEXT})</t></si>`, 'y');

/** A worksheet. `part` is the name of its XML file in the archive. */
export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

/** What must be known of a workbook before its cells can be read. */
export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly dayCount: DayCount;
  /** The program that wrote it asks for all formulas to be calculated when it is opened. */
  readonly awaitsCalculation: boolean;
  /** The number format of a cell's style. */
  readonly formatOf: (style: number) => NumberFormat;
  readonly stringsPart: string | undefined;
}

/** The part of an Office file that all others hang from. */
export async function findMainPart(archive: Archive): Promise<string | undefined> {
  return (await readLinks(archive, '')).find(({ type }) => type === 'officeDocument')?.part;
}

/** Reads the list of sheets and the number formats. */
export async function readWorkbook(archive: Archive, main: string): Promise<Workbook> {
  const links = await readLinks(archive, main);
  const worksheets = new Map(links.filter(({ type }) => type === 'worksheet').map(({ id, part }) => [id, part]));
  const sheets: Sheet[] = [];
  let dayCount: DayCount = 1900;
  let awaitsCalculation = false;
  await parsePart(archive, main, MAX_DESCRIPTION_BYTES, {
    open(element, attributes) {
      if (element === 'fileVersion' && attributes.appName === 'Calc' && dayCount === 1900) {
        dayCount = 1899;
      }
      if (element === 'workbookPr' && isTrue(attributes.date1904)) {
        dayCount = 1904;
      }
      if (element === 'calcPr' && isTrue(attributes.fullCalcOnLoad)) {
        awaitsCalculation = true;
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
  const formatOf = styles === undefined ? () => PLAIN_FORMAT : await readFormats(archive, styles);
  return { sheets, dayCount, awaitsCalculation, formatOf, stringsPart: partOf('sharedStrings') };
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
    shortcut: {
      start: '<si>',
      pattern: PLAIN_STRING,
      take(match) {
        into.add(unescapeText(inPhonetics ? text : text + match[1]!));
        text = '';
        inText = false;
      },
    },
  });
}

/** The parts that `from` points to. Links to anything outside the file are left out. */
export async function readLinks(archive: Archive, from: string) {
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

/** Reads the number format of each cell style. A code is parsed when a cell first uses it. */
async function readFormats(archive: Archive, part: string): Promise<Workbook['formatOf']> {
  const codes = new Map<number, string>();
  const ids: number[] = [];
  let section = '';
  await parsePart(archive, part, MAX_DESCRIPTION_BYTES, {
    open(element, { numFmtId, formatCode }) {
      if (element === 'numFmts' || element === 'cellXfs') {
        section = element;
      }
      if (element === 'numFmt' && section === 'numFmts') {
        codes.set(Number(numFmtId), formatCode ?? '');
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
  const formats = new Map<number, NumberFormat>();
  return (style) => {
    const id = ids[style] ?? 0;
    let format = formats.get(id);
    if (!format) {
      const code = codes.get(id);
      format = code === undefined ? builtInFormat(id) : formatOfCode(code);
      formats.set(id, format);
    }
    return format;
  };
}
