import { BYTES_PER_CELL } from '../../../core/cell-count.js';
import { createHash } from 'node:crypto';
import type { EncodedRow } from '../../../core/encoded-row.js';
import { FatalError } from '../../../core/errors.js';
import { stringifyWithBigInts } from '../../../core/json.js';
import type { ItemReader, ReadBatch } from '../../../core/reader.js';
import type { StepRun } from '../../../core/run.js';
import { UNLIMITED_BUDGET } from '../../../core/readers/resumable-reader.js';
import { estimateRowBytes } from '../../../database/row-collector.js';
import { ReadJournal } from '../read-journal.js';
import { databaseOf } from '../source.js';
import { type CursorPosition, CursorRows } from './cursor-rows.js';
import { createEncodedSource } from './encoded-source.js';
import { decodeKey, encodeKey, type KeyValue } from './key-values.js';
import { Keyset } from './keyset.js';
import { PagePrefetcher } from './page-prefetcher.js';
import { uniqueRecordKeys, tiedRecordKeys } from './record-keys.js';
import type { Position, RowSource } from './row-source.js';
import { type Selection, shortHash, type SqlReadOptions } from './selection.js';

type State = {
  readonly order: string;
  readonly position: Position;
  readonly mark?: string;
  /** A key in `position` is in the reader's own styles. Older checkpoints have it as the server is set up to print it. */
  readonly isPinned?: true;
};

/** How many rows a page has until their width is known. */
const FIRST_PAGE_ROWS = 100;
/** The memory that a page is meant to take, if its rows are like those of the page before. */
const PAGE_BYTES = 4 * 1024 * 1024;
/** Larger pages save the database some planning, and cost more than that in garbage collection. */
const MAX_PREFETCHED_ROWS = 1000;
const NO_CELLS: unknown[] = [];

/** The reader behind all SQL readers: by key where there is one, and else through a cursor. */
export function sqlReader<Item>(
  { readAhead }: SqlReadOptions,
  select: (run: StepRun) => Promise<Selection<Item>>,
): ItemReader<Item> {
  let source: RowSource<Item> | RowSource<EncodedRow<Item>> | undefined;
  let cursor: CursorRows | undefined;
  let order = '';
  let isPinned = false;
  let rowBytes: number | undefined;
  let pageRows: number | undefined;
  let hasRead = false;
  const read = async (limit: number, budget = UNLIMITED_BUDGET): Promise<ReadBatch<Item>> => {
    if (!source) {
      throw new FatalError('The SQL reader is not open.');
    }
    hasRead = true;
    // No rows would mean the end of the input, so even a spent budget has room for one.
    const rowsInBudget = rowBytes ? Math.max(1, Math.ceil(budget.bytes / rowBytes)) : FIRST_PAGE_ROWS;
    const { items, key, bytes, width } = await source.read(
      Math.min(limit, rowsInBudget, pageRows ?? Infinity),
      pageRows,
    );
    if (bytes > 0) {
      rowBytes = bytes / items.length;
      pageRows = Math.ceil(PAGE_BYTES / (rowBytes + width * BYTES_PER_CELL));
    }
    // Only `readEncoded` changes the source to one of encoded rows.
    return { items: items as Item[], key, bytes };
  };
  const reader: ItemReader<Item, State> = {
    readAhead,
    async open(state, run) {
      hasRead = false;
      const selection = await select(run);
      order = shortHash(selection.order.map(({ name, descending }) => [name, descending]));
      if (state && state.order !== order) {
        throw new FatalError(`${selection.label} was read in part in another order. Launch the job anew.`);
      }
      const position = state?.position ?? undefined;
      const isOtherDatabase = selection.database !== (await databaseOf(run, {}));
      // A step that reads ahead does not change what it reads.
      const journal = isOtherDatabase && !readAhead ? ReadJournal.of(run, selection.database) : undefined;
      if (selection.order.length > 0) {
        const { hasServerStyles = false } = selection.database.dialect.reader;
        const keepsServerStyles = hasServerStyles && position !== undefined && !state?.isPinned;
        isPinned = hasServerStyles && !keepsServerStyles;
        const keyset = await Keyset.open(selection, keepsServerStyles);
        source = createPagedSource(selection, keyset, position as KeyValue[] | undefined, readAhead, journal);
      } else {
        // The cursor is kept before it opens, so that `close` frees its connection if opening fails.
        cursor = new CursorRows(selection);
        await cursor.open(position as CursorPosition | undefined, run.signal);
        source = createCursorSource(selection, cursor, journal);
      }
    },
    read,
    readEncoded(limit, budget, accepts) {
      // A copy of this reader that has another `read` wants to see the items.
      if (this.read !== read) {
        return this.read(limit, budget);
      }
      if (!hasRead && source) {
        source = (source as RowSource<Item>).toEncoded?.(accepts) ?? source;
      }
      return read(limit, budget);
    },
    checkpoint() {
      const position = source?.position() ?? null;
      const state: State = isPinned ? { order, position, isPinned } : { order, position };
      const mark = source?.mark?.();
      return mark === undefined ? state : { ...state, mark };
    },
    async close() {
      const openSource = cursor ?? source;
      source = undefined;
      cursor = undefined;
      await openSource?.close?.();
    },
  };
  return reader;
}

function createPagedSource<Item>(
  selection: Selection<Item>,
  keyset: Keyset,
  saved: readonly KeyValue[] | undefined,
  readAhead: boolean | undefined,
  journal: ReadJournal | undefined,
): RowSource<Item> {
  const makeItem = selection.itemMaker(keyset.columns);
  // A step may read several selections in turn, and their keys must differ.
  const prefix = shortHash(selection.query.map((piece) => (typeof piece === 'string' ? piece : null)));
  const makeRecordKeys = selection.isUnique ? uniqueRecordKeys : tiedRecordKeys;
  let after = saved?.map(decodeKey);
  let prefetcher: PagePrefetcher | undefined;
  const position = () => after?.map(encodeKey) ?? null;
  const mark = () => hashOf([selection.query, keyset.columns.map(({ name }) => name), position()]);
  const fetchRows = async (limit: number, pageRows: number | undefined) => {
    if (readAhead && selection.isUnique && pageRows) {
      prefetcher ??= new PagePrefetcher<unknown[]>(keyset, after);
      return prefetcher.take(limit, Math.min(pageRows, MAX_PREFETCHED_ROWS));
    }
    const page = await keyset.page(after, limit);
    return page.rows;
  };
  return {
    async read(limit, pageRows) {
      const from = journal ? mark() : '';
      const stored = await journal?.find(from);
      const rows = stored?.rows ?? (await fetchRows(limit, pageRows));
      if (rows.length > 0) {
        after = keyset.keyOf(rows.at(-1)!);
        journal?.add({ from, to: mark(), rows });
      }
      return { ...sizeOf(rows), items: rows.map(makeItem), key: makeRecordKeys(keyset, rows, prefix) };
    },
    position,
    mark: journal && mark,
    // A journal stores the values of rows.
    toEncoded: journal
      ? undefined
      : (accepts) => createEncodedSource(selection, keyset, { after, readAhead, keyPrefix: prefix }, accepts),
    close: () => prefetcher?.close(),
  };
}

function hashOf(value: unknown): string {
  return createHash('sha256').update(stringifyWithBigInts(value)).digest('base64url');
}

/**
 * A cursor's rows are known only by their position, and a cursor cannot skip to the end of a stored page. So the journal
 * gets just the number of rows, and a replay is refused unless the checksum in the mark shows that they are the same.
 */
function createCursorSource<Item>(
  selection: Selection<Item>,
  cursor: CursorRows,
  journal: ReadJournal | undefined,
): RowSource<Item> {
  let makeItem: ((row: unknown[]) => Item) | undefined;
  const mark = () => hashOf([selection.query, cursor.position]);
  return {
    async read(limit) {
      const from = journal ? mark() : '';
      const stored = await journal?.find(from);
      const { columns, rows } = await cursor.fetch(stored ? stored.rows.length : limit);
      if (stored && stored.to !== mark()) {
        throw new FatalError(
          `${selection.label} no longer has the rows that were being written when the step was interrupted, so it cannot go on without losing rows. Launch the job anew, and give the reader orderBy if the rows may change.`,
        );
      }
      if (rows.length > 0) {
        journal?.add({ from, to: mark(), rows: rows.map(() => NO_CELLS) });
      }
      makeItem ??= selection.itemMaker(columns);
      return { ...sizeOf(rows), items: rows.map(makeItem) };
    },
    position: () => cursor.position,
    mark: journal && mark,
  };
}

function sizeOf(rows: readonly unknown[][]): { bytes: number; width: number } {
  let bytes = 0;
  for (const row of rows) {
    bytes += estimateRowBytes(row);
  }
  return { bytes, width: rows[0]?.length ?? 0 };
}
