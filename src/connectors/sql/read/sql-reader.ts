import { FatalError } from '../../../core/errors.js';
import type { ItemReader, ReadBatch } from '../../../core/reader.js';
import type { StepRun } from '../../../core/run.js';
import { type CursorPosition, CursorRows } from './cursor-rows.js';
import { decodeKey, encodeKey, type KeyValue } from './key-values.js';
import { Keyset } from './keyset.js';
import { keyNames, tieNames } from './row-names.js';
import { type Selection, shortHash, type SqlReadOptions } from './selection.js';

type Position = readonly KeyValue[] | CursorPosition | null;
type State = { readonly order: string; readonly position: Position };

/** Until the width of the rows is known. */
const FIRST_PAGE = 100;
const PAGE_BYTES = 4 * 1024 * 1024;

interface Source<Item> {
  read(limit: number): Promise<{ rows: unknown[][]; items: Item[]; key?: ReadBatch<Item>['key'] }>;
  position(): Position;
}

/** The reader behind all SQL readers: by key where there is one, and else through a cursor. */
export function sqlReader<Item>(
  { readAhead }: SqlReadOptions,
  select: (run: StepRun) => Promise<Selection<Item>>,
): ItemReader<Item> {
  let source: Source<Item> | undefined;
  let cursor: CursorRows | undefined;
  let order = '';
  let pageRows = FIRST_PAGE;
  const reader: ItemReader<Item, State> = {
    readAhead,
    async open(state, run) {
      const selection = await select(run);
      order = shortHash(selection.order.map(({ name, descending }) => [name, descending]));
      if (state && state.order !== order) {
        throw new FatalError(`${selection.label} was read in part in another order. Launch the job anew.`);
      }
      const position = state?.position ?? undefined;
      if (selection.order.length > 0) source = await paging(selection, position as KeyValue[] | undefined);
      else {
        await (cursor = new CursorRows(selection)).open(position as CursorPosition | undefined, run.signal);
        source = streaming(selection, cursor);
      }
    },
    async read(limit) {
      if (!source) throw new FatalError('The SQL reader is not open.');
      const { rows, items, key } = await source.read(Math.min(limit, pageRows));
      const bytes = sizeOf(rows);
      if (bytes > 0) pageRows = Math.ceil((rows.length * PAGE_BYTES) / bytes);
      return { items, key, bytes };
    },
    checkpoint: () => ({ order, position: source?.position() ?? null }),
    async close() {
      const open = cursor;
      source = cursor = undefined;
      await open?.close();
    },
  };
  return reader;
}

async function paging<Item>(selection: Selection<Item>, saved: readonly KeyValue[] | undefined): Promise<Source<Item>> {
  const keyset = await Keyset.open(selection);
  const makeItem = selection.itemMaker(keyset.columns);
  // A step may read several selections in turn, and their keys must differ.
  const prefix = shortHash(selection.query.map((piece) => (typeof piece === 'string' ? piece : null)));
  let after = saved?.map(decodeKey);
  return {
    async read(limit) {
      const rows = await keyset.page(after, limit);
      if (rows.length > 0) after = keyset.keyOf(rows.at(-1)!);
      return { rows, items: rows.map(makeItem), key: (selection.isUnique ? keyNames : tieNames)(keyset, rows, prefix) };
    },
    position: () => after?.map(encodeKey) ?? null,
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
    for (const value of row) bytes += typeof value === 'string' || value instanceof Buffer ? value.length + 1 : 8;
  }
  return bytes;
}
