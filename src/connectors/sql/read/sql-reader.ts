import { FatalError } from '../../../core/errors.js';
import type { ItemReader, ReadBatch } from '../../../core/reader.js';
import type { StepRun } from '../../../core/run.js';
import { NO_BUDGET } from '../../../core/readers/resumable-reader.js';
import { type CursorPosition, CursorRows } from './cursor-rows.js';
import { decodeKey, encodeKey, type KeyValue } from './key-values.js';
import { Keyset } from './keyset.js';
import { PagesAhead } from './pages-ahead.js';
import { keyNames, tieNames } from './row-names.js';
import { type Selection, shortHash, type SqlReadOptions } from './selection.js';

type Position = readonly KeyValue[] | CursorPosition | null;
type State = { readonly order: string; readonly position: Position };

/** Until the width of the rows is known. */
const FIRST_PAGE = 100;
const PAGE_BYTES = 4 * 1024 * 1024;
/** Larger pages save the database some planning, and cost more than that in garbage collection. */
const PAGE_AHEAD = 1000;

interface Source<Item> {
  /** @param pageRows The most rows that may be fetched at once, when their width is known. */
  read(limit: number, pageRows?: number): Promise<{ rows: unknown[][]; items: Item[]; key?: ReadBatch<Item>['key'] }>;
  position(): Position;
  close?(): Promise<void> | undefined;
}

/** The reader behind all SQL readers: by key where there is one, and else through a cursor. */
export function sqlReader<Item>(
  { readAhead }: SqlReadOptions,
  select: (run: StepRun) => Promise<Selection<Item>>,
): ItemReader<Item> {
  let source: Source<Item> | undefined;
  let cursor: CursorRows | undefined;
  let order = '';
  let rowBytes: number | undefined;
  const reader: ItemReader<Item, State> = {
    readAhead,
    async open(state, run) {
      const selection = await select(run);
      order = shortHash(selection.order.map(({ name, descending }) => [name, descending]));
      if (state && state.order !== order) {
        throw new FatalError(`${selection.label} was read in part in another order. Launch the job anew.`);
      }
      const position = state?.position ?? undefined;
      if (selection.order.length > 0) source = await paging(selection, position as KeyValue[] | undefined, readAhead);
      else {
        await (cursor = new CursorRows(selection)).open(position as CursorPosition | undefined, run.signal);
        source = streaming(selection, cursor);
      }
    },
    async read(limit, budget = NO_BUDGET) {
      if (!source) throw new FatalError('The SQL reader is not open.');
      // No rows would mean the end of the input, so even a spent budget has room for one.
      const rowsIn = (bytes: number) => rowBytes && Math.max(1, Math.ceil(bytes / rowBytes));
      const most = rowsIn(Math.min(PAGE_BYTES, budget.bytes)) ?? FIRST_PAGE;
      const { rows, items, key } = await source.read(Math.min(limit, most), rowsIn(PAGE_BYTES));
      const bytes = sizeOf(rows);
      if (bytes > 0) rowBytes = bytes / rows.length;
      return { items, key, bytes };
    },
    checkpoint: () => ({ order, position: source?.position() ?? null }),
    async close() {
      const open = cursor ?? source;
      source = cursor = undefined;
      await open?.close?.();
    },
  };
  return reader;
}

async function paging<Item>(
  selection: Selection<Item>,
  saved: readonly KeyValue[] | undefined,
  readAhead = false,
): Promise<Source<Item>> {
  const keyset = await Keyset.open(selection);
  const makeItem = selection.itemMaker(keyset.columns);
  // A step may read several selections in turn, and their keys must differ.
  const prefix = shortHash(selection.query.map((piece) => (typeof piece === 'string' ? piece : null)));
  let after = saved?.map(decodeKey);
  let ahead: PagesAhead | undefined;
  return {
    async read(limit, pageRows) {
      const rows = await (readAhead && selection.isUnique && pageRows
        ? (ahead ??= new PagesAhead(keyset, after)).take(limit, Math.min(pageRows, PAGE_AHEAD))
        : keyset.page(after, limit));
      if (rows.length > 0) after = keyset.keyOf(rows.at(-1)!);
      return { rows, items: rows.map(makeItem), key: (selection.isUnique ? keyNames : tieNames)(keyset, rows, prefix) };
    },
    position: () => after?.map(encodeKey) ?? null,
    close: () => ahead?.close(),
  };
}

function streaming<Item>(selection: Selection<Item>, cursor: CursorRows): Source<Item> {
  let makeItem: (row: unknown[]) => Item;
  return {
    async read(limit) {
      const { columns, rows } = await cursor.fetch(limit);
      return { rows, items: rows.map((makeItem ??= selection.itemMaker(columns))) };
    },
    position: () => cursor.position,
  };
}

function sizeOf(rows: readonly unknown[][]): number {
  let bytes = 0;
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      const value = row[index];
      if (typeof value === 'string') bytes += value.length + 1;
      else bytes += typeof value === 'object' && value instanceof Buffer ? value.length + 1 : 8;
    }
  }
  return bytes;
}
