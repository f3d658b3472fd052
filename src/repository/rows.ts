import type { EntityManager, EntityTarget, FindOptionsWhere, ObjectLiteral } from 'typeorm';
import type { QueryDeepPartialEntity } from 'typeorm/query-builder/QueryPartialEntity.js';
import type { Page } from '../core/definition.js';

const DEFAULT_SLICE_SIZE = 200;

/** Cuts a list into slices, so that no statement gets too many parameters. */
export function slices<T>(list: readonly T[], size = DEFAULT_SLICE_SIZE): T[][] {
  const result: T[][] = [];
  for (let start = 0; start < list.length; start += size) {
    result.push(list.slice(start, start + size));
  }
  return result;
}

/** Inserts rows, with one statement for each slice, and reads nothing back. */
export async function insertRows<Row extends ObjectLiteral>(
  manager: EntityManager,
  entity: EntityTarget<Row>,
  rows: readonly Row[],
  sliceSize?: number,
): Promise<void> {
  for (const slice of slices(rows, sliceSize)) {
    await manager.createQueryBuilder().insert().into(entity).values(slice).updateEntity(false).execute();
  }
}

/** Updates rows, and returns how many matched. A value that is a function returns an SQL expression. */
export async function updateRows<Row extends ObjectLiteral>(
  manager: EntityManager,
  entity: EntityTarget<Row>,
  where: FindOptionsWhere<Row>,
  values: { [Key in keyof Row]?: Row[Key] | (() => string) },
): Promise<number> {
  const { affected } = await manager.update(entity, where, values as QueryDeepPartialEntity<Row>);
  return affected ?? 0;
}

/** Makes a page from rows that were fetched with `limit + 1`. The extra row shows that there is a next page. */
export function toPage<Row>(rows: Row[], limit: number, cursorOf: (last: Row) => string): Page<Row> {
  const items = rows.slice(0, limit);
  return { items, next: rows.length > limit ? cursorOf(items.at(-1)!) : null };
}

/** Yields the items of every page, and fetches each page only when it is needed. */
export async function* allPages<Item>(fetchPage: (cursor: string | undefined) => Promise<Page<Item>>) {
  let cursor: string | undefined;
  do {
    const { items, next } = await fetchPage(cursor);
    yield* items;
    cursor = next ?? undefined;
  } while (cursor !== undefined);
}
