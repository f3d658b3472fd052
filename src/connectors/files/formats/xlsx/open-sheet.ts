import { FatalError } from '../../../../core/errors.js';
import type { StoredFile } from '../../../../core/run.js';
import { listNames, quoteForMessage } from '../../../../schema/records/column-names.js';
import { unpackedLimitOf } from '../../text/byte-source.js';
import type { DayCount } from './number-text.js';
import { openWorkbook } from './open-workbook.js';
import { MAX_RANGES } from './sheet-outline.js';
import { RowBuilder, type BlankRowOptions, type Remark, type SheetPosition, type SheetRow } from './sheet-rows.js';
import type { SheetEntry } from './workbook-source.js';

/** One sheet of a workbook, ready to be read from any row. */
export interface OpenSheet {
  readonly name: string;
  /** The names of all the workbook's sheets. */
  readonly allNames: readonly string[];
  readonly dayCount: DayCount;
  /** The size against which a position's offset tells the progress. */
  readonly size: number;
  /** The rows after `position`, some at a time. Without `options` it is only a look ahead, which gives no warnings. */
  rows(position: SheetPosition, options?: BlankRowOptions): AsyncGenerator<SheetRow[], void>;
  close(): void;
}

/** Opens a workbook of any format, and chooses the sheet. The caller closes it. */
export async function openSheet(
  file: StoredFile,
  options: {
    readonly sheet?: string | number;
    readonly maxUnpackedBytes?: number;
    readonly onSheets?: (names: readonly string[]) => void;
  },
  warn: (message: string) => void,
  signal: AbortSignal,
): Promise<OpenSheet> {
  const maxUnpacked = unpackedLimitOf(file, options.maxUnpackedBytes);
  const workbook = await openWorkbook(file, maxUnpacked, signal);
  try {
    const { sheets, dayCount } = workbook;
    const allNames = sheets.map(({ name }) => name);
    options.onSheets?.(allNames);
    const entry = chooseSheet(file.name, sheets, options.sheet, warn);
    if (entry.hidden) {
      warn(`${file.name}: read the sheet ${quoteForMessage(entry.name)}, which is hidden`);
    }
    const sheet = await workbook.openSheet(sheets.indexOf(entry));
    if (sheet.outline.merges.length > MAX_RANGES) {
      throw new FatalError(`${file.name} has more merges than the limit of ${MAX_RANGES}. Save the sheet as CSV.`);
    }
    const outline = { ...sheet.outline, merges: sheet.outline.merges.toSorted((one, other) => one.top - other.top) };
    const remarks = new Set<Remark>();
    const remark = (kind: Remark, message: string) => {
      if (!remarks.has(kind)) {
        warn(`${file.name}: ${message}`);
      }
      remarks.add(kind);
    };
    const context = { fileName: file.name, dayCount, outline, maxUnpacked, remark };
    const silentContext = { ...context, remark: () => undefined };
    return {
      name: entry.name,
      allNames,
      dayCount,
      size: sheet.size,
      rows: (position, blankRows) =>
        sheet.rows(position, new RowBuilder(blankRows ? context : silentContext, position, blankRows)),
      close: () => workbook.close(),
    };
  } catch (error) {
    workbook.close();
    throw error;
  }
}

/** Finds the sheet by name or number. By default it is the first visible one, with a warning if there are others. */
function chooseSheet(
  file: string,
  sheets: readonly SheetEntry[],
  wanted: string | number | undefined,
  warn: (message: string) => void,
): SheetEntry {
  const list = (some: readonly SheetEntry[]) => listNames(some.map(({ name }) => name));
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
