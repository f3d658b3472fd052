import { COPY_ROWS, type CopyCellType, copyCellsOf, type CopyEncoding } from '../../../core/copy-rows.js';
import type { EncodedRow, RowEncoding } from '../../../core/encoded-row.js';
import { toWholeNumber } from '../../../database/reading.js';
import { encodeKey, keyText } from './key-values.js';
import type { Keyset } from './keyset.js';
import { PagePrefetcher } from './page-prefetcher.js';
import type { RowSource } from './row-source.js';
import type { Selection } from './selection.js';

const PARSERS: Record<CopyCellType, (text: string) => unknown> = {
  text: (text) => text,
  integer: toWholeNumber,
  float: Number,
  boolean: (text) => text === 't',
};

/** Where a source stands, and how it goes on. */
interface SourceState {
  readonly after: readonly unknown[] | undefined;
  readonly readAhead: boolean | undefined;
  /** What the selection's record keys begin with. */
  readonly keyPrefix: string;
}

/**
 * Reads pages by a unique key as encoded rows, with the positions and record keys that items would have. Returns
 * nothing if the selection cannot be read in this way, or if the writer does not accept it.
 */
export function createEncodedSource<Item>(
  selection: Selection<Item>,
  keyset: Keyset,
  { after: startAfter, readAhead, keyPrefix }: SourceState,
  accepts: (encoding: RowEncoding) => boolean,
): RowSource<EncodedRow<Item>> | undefined {
  const types = keyset.columns.map(({ copyType }) => copyType);
  const columns = selection.plainColumns;
  if (!columns || !selection.isUnique || !types.every((type) => type !== undefined)) {
    return undefined;
  }
  const valuesOf = (row: Uint8Array) =>
    copyCellsOf(row).map((text, index) => (text === null ? null : PARSERS[types[index]!](text)));
  const makeItem = selection.itemMaker(keyset.columns);
  const encoding: CopyEncoding<Item> = { name: COPY_ROWS, columns, types, decode: (row) => makeItem(valuesOf(row)) };
  if (!accepts(encoding)) {
    return undefined;
  }

  const pages = {
    page: (after: readonly unknown[] | undefined, limit: number) => keyset.encodedPage(after, limit, encoding),
    keyOf: ({ bytes, start, end }: EncodedRow<Item>) => keyset.keyOf(valuesOf(bytes.subarray(start, end))),
  };
  let after = startAfter;
  let prefetcher: PagePrefetcher<EncodedRow<Item>> | undefined;
  const fetchRows = async (limit: number, pageRows: number | undefined) => {
    if (readAhead && pageRows) {
      prefetcher ??= new PagePrefetcher(pages, after);
      return prefetcher.take(limit, pageRows);
    }
    const page = await pages.page(after, limit);
    return page.rows;
  };
  return {
    async read(limit, pageRows) {
      const rows = await fetchRows(limit, pageRows);
      if (rows.length > 0) {
        after = pages.keyOf(rows.at(-1)!);
      }
      const bytes = rows.reduce((sum, { start, end }) => sum + end - start + 1, 0);
      return {
        items: rows,
        bytes,
        width: types.length,
        key: (index) => keyPrefix + keyText(pages.keyOf(rows[index]!)),
      };
    },
    position: () => after?.map(encodeKey) ?? null,
    close: () => prefetcher?.close(),
  };
}
