import type { FindOptionsWhere, ObjectLiteral } from 'typeorm';
import type { LabelledItemSource } from '../../../core/check/check-writers.js';
import type { ItemSource } from '../../../core/definition.js';
import { ConstraintError, InvalidCursorError } from '../../../core/errors.js';
import { type EntityClass, sampleLabelOf } from '../entity-model.js';
import type { DataSourceOption } from '../source.js';
import { selectEntities } from './entity-reader.js';
import { decodeKey, keyText, type KeyValue } from './key-values.js';
import { Keyset } from './keyset.js';

/** Where a launch's items are. */
export interface EntityItemsOptions<Entity> extends DataSourceOption {
  /** The property that holds `run.instanceId`. It should come first in the primary key, and is left out of the items. */
  readonly instanceColumn: keyof Entity & string;
}

/** For a job's `items`: the rows of an entity that one launch wrote, in the order of their primary key. */
export function entityItems<Entity extends ObjectLiteral>(
  entity: EntityClass<Entity>,
  { instanceColumn, dataSource }: NoInfer<EntityItemsOptions<Entity>>,
): ItemSource {
  const source: ItemSource = async ({ instanceId, cursor, limit, resolve }) => {
    const where = { [instanceColumn]: instanceId } as FindOptionsWhere<Entity>;
    const selection = await selectEntities({ resolve }, entity, { dataSource, where });
    const keyset = await Keyset.open(selection);
    const after = cursor === undefined ? undefined : decodeCursor(cursor, selection.order.length);
    const { rows, isTruncated } = await keyset.page(after, limit + 1).catch((error: unknown) => {
      // The database has found that the cursor's values are not of the key's types.
      throw after && error instanceof ConstraintError ? new InvalidCursorError() : error;
    });
    const makeEntity = selection.itemMaker(keyset.columns);
    const items = rows.slice(0, limit).map((row) => {
      const item = makeEntity(row);
      return Object.fromEntries(Object.entries(item).filter(([name]) => name !== instanceColumn));
    });
    if (rows.length <= limit && !isTruncated) {
      return { items, next: null };
    }
    const lastKey = keyText(keyset.keyOf(rows[items.length - 1]!));
    return { items, next: Buffer.from(lastKey).toString('base64url') };
  };
  return Object.assign(source, { sampleLabel: sampleLabelOf(entity) } satisfies LabelledItemSource);
}

function decodeCursor(cursor: string, length: number): unknown[] {
  try {
    const text = Buffer.from(cursor, 'base64url').toString();
    const key = (JSON.parse(text) as KeyValue[]).map(decodeKey);
    if (key.length === length && keyText(key) === text) {
      return key;
    }
  } catch {
    // Whatever is wrong with it, the caller gets the same error.
  }
  throw new InvalidCursorError();
}
