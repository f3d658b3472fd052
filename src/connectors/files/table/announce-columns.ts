import type { RowOptions } from '../../../schema/row-options.js';
import type { RowSchema } from '../../../schema/row-schema.js';
import { columnTargetsOf, renameColumns } from '../../../schema/rows/column-map.js';

/** Tells `onColumns` the names of a table's columns, and returns them. Without a schema, `columnMap` renames them. */
export function announceColumns(
  fileName: string,
  header: readonly string[],
  schema: RowSchema | undefined,
  options: Pick<RowOptions, 'columnMap'> & { readonly onColumns?: (columns: readonly string[]) => void },
): (string | null)[] {
  if (header.length === 0) {
    return [];
  }
  const names = renameColumns(header, columnTargetsOf(schema ? undefined : options.columnMap), fileName);
  options.onColumns?.(names.filter((name) => name !== null));
  return names;
}
