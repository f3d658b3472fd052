import { FatalError } from '../../../../core/errors.js';
import type { StoredFile } from '../../../../core/run.js';
import { listNames, quoteForMessage } from '../../../../schema/records/column-names.js';
import { unpackedLimitOf } from '../../text/byte-source.js';
import { Archive } from './archive.js';
import { SharedStrings } from './shared-strings.js';
import { SheetRows, type BlankRowOptions, type SheetPosition, type SheetRow } from './sheet-rows.js';
import { readStrings, readWorkbook, type Sheet } from './workbook.js';

/** One sheet of a workbook, ready to be read from any row. */
export interface OpenSheet {
  readonly name: string;
  /** The size of its XML, against which a position's offset tells the progress. */
  readonly size: number;
  /** The rows after `position`, some at a time. */
  rows(position: SheetPosition, options?: BlankRowOptions): AsyncGenerator<SheetRow[], void>;
  close(): void;
}

/** Opens a workbook, reads its shared texts, and chooses the sheet. The caller closes it. */
export async function openSheet(
  file: StoredFile,
  options: { readonly sheet?: string | number; readonly maxUnpackedBytes?: number },
  warn: (message: string) => void,
): Promise<OpenSheet> {
  const limit = unpackedLimitOf(file, options.maxUnpackedBytes);
  const archive = await Archive.open(file);
  const strings = new SharedStrings();
  const close = () => {
    strings.close();
    archive.close();
  };
  try {
    const workbook = await readWorkbook(archive);
    const { name, part } = chooseSheet(file.name, workbook.sheets, options.sheet, warn);
    if (workbook.stringsPart) {
      await readStrings(archive, workbook.stringsPart, limit, strings);
    }
    async function* rows(position: SheetPosition, blankRows?: BlankRowOptions) {
      const parser = new SheetRows(file.name, workbook, strings, position, blankRows);
      for await (const text of archive.text(part, limit)) {
        yield parser.write(text);
      }
      yield parser.write(null);
    }
    return { name, size: archive.sizeOf(part), rows, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** Finds the sheet by name or number. By default it is the first visible one, with a warning if there are others. */
function chooseSheet(
  file: string,
  sheets: readonly Sheet[],
  wanted: string | number | undefined,
  warn: (message: string) => void,
): Sheet {
  const list = (some: readonly Sheet[]) => listNames(some.map(({ name }) => name));
  if (wanted === undefined) {
    const sheet = sheets.find(({ hidden }) => !hidden) ?? sheets[0];
    if (!sheet) {
      throw new FatalError(`${file} has no sheet with cells.`);
    }
    const others = sheets.filter((other) => other !== sheet);
    if (others.length > 0) {
      warn(`${file}: read the sheet ${quoteForMessage(sheet.name)}, not ${list(others)}. Set sheet to choose`);
    }
    return sheet;
  }
  const normalize = (name: string) => name.trim().toLowerCase();
  const named =
    typeof wanted === 'string' ? sheets.find(({ name }) => normalize(name) === normalize(wanted)) : undefined;
  const sheet = named ?? sheets[Number(wanted) - 1];
  if (!sheet) {
    throw new FatalError(`${file} has no sheet ${quoteForMessage(String(wanted))}. Its sheets are ${list(sheets)}.`);
  }
  return sheet;
}
