import type { DayCount } from './number-text.js';
import type { SheetOutline } from './sheet-outline.js';
import type { RowBuilder, SheetPosition, SheetRow } from './sheet-rows.js';

/** A sheet that has cells, as opposed to a chart. */
export interface SheetEntry {
  readonly name: string;
  readonly hidden: boolean;
}

/** An open workbook of any format. It finds the cells, and leaves their meaning to `RowBuilder`. */
export interface WorkbookSource {
  readonly sheets: readonly SheetEntry[];
  readonly dayCount: DayCount;
  /** Opens one of `sheets`. It fails if the sheet's checksum is wrong, so that no row of it is read. */
  openSheet(index: number): Promise<SheetSource>;
  close(): void;
}

export interface SheetSource {
  /** The offset of the sheet's end. */
  readonly size: number;
  readonly outline: SheetOutline;
  /** Passes the rows after `start` through `builder`, and gives them some at a time. */
  rows(start: SheetPosition, builder: RowBuilder): AsyncGenerator<SheetRow[], void>;
}
