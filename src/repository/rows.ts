import type { EntityManager, EntityTarget, FindOptionsWhere, ObjectLiteral, QueryDeepPartialEntity } from 'typeorm';
import type { Page } from '../core/definition.js';

const MAX_SLICE = 200;

/** Cuts a list so that no statement gets too many parameters. */
export function slices<T>(list: readonly T[], size = MAX_SLICE): T[][] {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, at) => list.slice(at * size, (at + 1) * size));
}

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

/** Returns how many rows matched. A function stands for SQL. */
export async function updateRows<Row extends ObjectLiteral>(
  manager: EntityManager,
  entity: EntityTarget<Row>,
  where: FindOptionsWhere<Row>,
  values: { [Key in keyof Row]?: Row[Key] | (() => string) },
): Promise<number> {
  const { affected } = await manager.update(entity, where, values as QueryDeepPartialEntity<Row>);
  return affected ?? 0;
}

/** Makes a page of rows that were fetched with one more than `limit`. */
export function toPage<Row>(rows: Row[], limit: number, cursorOf: (last: Row) => string): Page<Row> {
  const items = rows.slice(0, limit);
  return { items, next: rows.length > limit ? cursorOf(items.at(-1)!) : null };
}

export async function* allPages<Item>(page: (cursor: string | undefined) => Promise<Page<Item>>) {
  let cursor: string | undefined;
  do {
    const { items, next } = await page(cursor);
    yield* items;
    cursor = next ?? undefined;
  } while (cursor !== undefined);
}
