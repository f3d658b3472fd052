import type { EntityTarget, ObjectLiteral } from 'typeorm';
import type { ItemSource } from '../../core/definition.js';
import { InvalidCursorError } from '../../core/errors.js';
import { databaseOf } from './source.js';

/** A job's `items`: the rows of an entity whose `instanceColumn` names the launch, by primary key, without that property. */
export function entityItems<Entity extends ObjectLiteral>(
  entity: EntityTarget<Entity>,
  { instanceColumn }: { readonly instanceColumn: keyof Entity & string },
): ItemSource {
  return async ({ instanceId, cursor, limit, resolve }) => {
    const database = await databaseOf({ resolve }, {});
    const key = database.dataSource
      .getMetadata(entity)
      .primaryColumns.map(({ propertyPath }) => propertyPath)
      .filter((name) => name !== instanceColumn);
    const rows = await database.use((manager) => {
      const query = manager.createQueryBuilder(entity, 'e').where(`e.${instanceColumn} = :instanceId`, { instanceId });
      if (cursor !== undefined)
        query.andWhere(`(${key.map((name) => `e.${name}`).join(', ')}) > (:...after)`, {
          after: decode(cursor, key.length),
        });
      for (const name of key) query.addOrderBy(`e.${name}`);
      return query.limit(limit + 1).getMany();
    });
    const items = rows.slice(0, limit);
    const last = rows.length > limit ? key.map((name) => items.at(-1)![name] as unknown) : undefined;
    for (const item of items) delete item[instanceColumn];
    return { items, next: last ? Buffer.from(JSON.stringify(last)).toString('base64url') : null };
  };
}

function decode(cursor: string, length: number): unknown[] {
  try {
    const key: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    if (Array.isArray(key) && key.length === length && key.every((part) => typeof part !== 'object')) return key;
  } catch {
    // Answered below.
  }
  throw new InvalidCursorError();
}
