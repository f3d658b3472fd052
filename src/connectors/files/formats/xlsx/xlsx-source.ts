import { FatalError } from '../../../../core/errors.js';
import type { Archive } from './archive.js';
import { isTrue, parsePart, PartParser } from './part-parser.js';
import { SharedStrings } from './shared-strings.js';
import { MAX_RANGES, parseRange, type CellRange, type SheetOutline } from './sheet-outline.js';
import { SheetXml } from './sheet-xml.js';
import type { WorkbookSource } from './workbook-source.js';
import { readLinks, readStrings, readWorkbook } from './workbook.js';

/** A few characters of XML can make a row of 16,384 columns, so little is parsed at a time. */
const MAX_PIECE = 16 * 1024;
const CELLS_START = /<(\w{1,20}:)?sheetData>/;
const CELLS_END = /<\/(\w{1,20}:)?sheetData>/;
const MAX_TAG_LENGTH = 40;

/** Opens an xlsx workbook, whose sheets are read as streams. `main` is the part that lists them. */
export async function openXlsx(
  archive: Archive,
  main: string,
  maxBytes: number,
  signal: AbortSignal,
): Promise<WorkbookSource> {
  const workbook = await readWorkbook(archive, main);
  const strings = new SharedStrings();
  return {
    sheets: workbook.sheets,
    dayCount: workbook.dayCount,
    async openSheet(index) {
      const { part } = workbook.sheets[index]!;
      const outline = await readOutline(archive, part, maxBytes, signal);
      if (workbook.stringsPart) {
        await readStrings(archive, workbook.stringsPart, maxBytes, strings);
      }
      return {
        size: archive.sizeOf(part),
        outline,
        async *rows(start, builder) {
          const parser = new SheetXml(archive.name, workbook, strings, start, builder);
          for await (const text of archive.text(part, maxBytes)) {
            for (let offset = 0; offset < text.length; offset += MAX_PIECE) {
              yield parser.write(text.slice(offset, offset + MAX_PIECE));
            }
          }
          yield parser.write(null);
        },
      };
    },
    close() {
      strings.close();
      archive.close();
    },
  };
}

/** Merges are listed after the cells, so the sheet is unpacked once before it is read. That also tests its checksum. */
async function readOutline(
  archive: Archive,
  part: string,
  maxBytes: number,
  signal: AbortSignal,
): Promise<SheetOutline> {
  const totals = await readTotalsRows(archive, part, maxBytes);
  try {
    return { totals, ...(await findRanges(archive.name, withoutCells(archive.text(part, maxBytes)), signal)) };
  } catch (error) {
    if (!(error instanceof FatalError)) {
      throw error;
    }
    // What looked like the end of the cells may have been in a comment or in CDATA, which only a full parse tells.
    return { totals, ...(await findRanges(archive.name, archive.text(part, maxBytes), signal)) };
  }
}

async function findRanges(fileName: string, xml: AsyncIterable<string>, signal: AbortSignal) {
  const merges: CellRange[] = [];
  const hiddenColumns: [number, number][] = [];
  const parser = new PartParser(fileName, {
    open(name, { ref, min, max, hidden }) {
      if (name === 'mergeCell') {
        merges.push(parseRange(ref ?? ''));
      } else if (name === 'col' && isTrue(hidden) && hiddenColumns.length < MAX_RANGES) {
        hiddenColumns.push([Number(min) - 1, Number(max) - 1]);
      }
    },
  });
  for await (const text of xml) {
    signal.throwIfAborted();
    parser.write(text);
    if (merges.length > MAX_RANGES) {
      // The caller refuses the sheet.
      return { merges, hiddenColumns };
    }
  }
  parser.write(null);
  return { merges, hiddenColumns };
}

/** The XML of a sheet without its rows, which are nearly all of it and would take long to parse. */
async function* withoutCells(xml: AsyncIterable<string>): AsyncGenerator<string, void> {
  let section: 'before' | 'cells' | 'after' = 'before';
  // A tag may be cut in two, so the end of each piece waits for the next one.
  let text = '';
  for await (const piece of xml) {
    text += piece;
    const start: RegExpExecArray | null = section === 'before' ? CELLS_START.exec(text) : null;
    if (start) {
      const end = start.index + start[0].length;
      yield text.slice(0, end);
      text = text.slice(end);
      section = 'cells';
    }
    const end: number = section === 'cells' && text.includes('sheetData>') ? text.search(CELLS_END) : -1;
    if (end >= 0) {
      text = text.slice(end);
      section = 'after';
    }
    yield section === 'cells' ? '' : text.slice(0, -MAX_TAG_LENGTH);
    text = text.slice(-MAX_TAG_LENGTH);
  }
  yield text;
}

async function readTotalsRows(archive: Archive, sheetPart: string, maxBytes: number): Promise<CellRange[]> {
  const links = await readLinks(archive, sheetPart);
  const tables = new Set(
    links.filter(({ type, part }) => type === 'table' && archive.has(part)).map(({ part }) => part),
  );
  const totals: CellRange[] = [];
  for (const part of tables) {
    let range: CellRange | undefined;
    await parsePart(archive, part, maxBytes, {
      open(name, { ref, totalsRowCount }) {
        if (name === 'table' && Number(totalsRowCount) > 0) {
          range = parseRange(ref ?? '');
        }
      },
    });
    if (range) {
      totals.push({ ...range, top: range.bottom });
    }
  }
  return totals;
}
