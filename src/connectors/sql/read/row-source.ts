import type { EncodedRow, RowEncoding } from '../../../core/encoded-row.js';
import type { ReadBatch } from '../../../core/reader.js';
import type { CursorPosition } from './cursor-rows.js';
import type { KeyValue } from './key-values.js';

export type Position = readonly KeyValue[] | CursorPosition | null;

/** The items of one read, with the size of their rows. */
interface SourceBatch<Item> extends Pick<ReadBatch<Item>, 'key'> {
  readonly items: Item[];
  readonly bytes: number;
  /** The cells in a row. */
  readonly width: number;
}

/** A way to fetch a selection's rows: in pages by key, or through a cursor. */
export interface RowSource<Item> {
  /** @param pageRows The most rows that may be fetched at once, when their width is known. */
  read(limit: number, pageRows?: number): Promise<SourceBatch<Item>>;
  position(): Position;
  /** Names the position for the step's `ReadJournal`, if the source keeps its pages there. */
  mark?: () => string;
  /** Before the first read, gives a source of encoded rows to use in this one's place, if there can be one. */
  toEncoded?(accepts: (encoding: RowEncoding) => boolean): RowSource<EncodedRow<Item>> | undefined;
  close?(): Promise<void> | undefined;
}
