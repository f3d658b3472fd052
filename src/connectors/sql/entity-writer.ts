import type { EntityTarget, ObjectLiteral } from 'typeorm';
import type { ItemWriter } from '../../core/writer.js';
import { asSqlTransaction } from '../../database/sql-transaction.js';
import { describeEntity, entityField, requireProperty, withInitialValue } from './entity-fields.js';
import { rowsOf } from './fields.js';
import { explainRefusal } from './refusals.js';
import { bulkOf, databaseOf } from './source.js';

/** How an entity is written. */
export interface EntityWriterOptions<Entity> {
  /** A property that the writer fills with `run.instanceId`, to keep launches apart. */
  readonly instanceColumn?: keyof Entity & string;
}

/** Inserts items into an entity's table, on the driver's bulk path. */
export function entityWriter<Entity extends ObjectLiteral>(
  entity: EntityTarget<Entity>,
  options: EntityWriterOptions<Entity> = {},
): ItemWriter<Partial<Entity>> {
  let write: ItemWriter<object>['write'];
  return {
    chunkSize: 10_000,
    async open(_, run) {
      const database = await databaseOf(run, {});
      const bulk = bulkOf(database);
      const { metadata, table } = await describeEntity(database, entity);
      const instance = options.instanceColumn && requireProperty(metadata, options.instanceColumn);
      const fields = metadata.columns
        .filter((source) => source.isInsert && !source.isVirtualProperty)
        .map((source) => {
          const field = withInitialValue(entityField(database, table, source), source, metadata);
          return source === instance ? { ...field, get: () => run.instanceId, hidden: true } : field;
        })
        .filter(({ column }) => !column.computed);
      write = async (items, { transaction }) => {
        const rows = await rowsOf(table, fields, items, ({ hasDefault }) => (hasDefault ? undefined : null));
        try {
          await bulk.insert(await asSqlTransaction(transaction).runner(), rows);
        } catch (error) {
          throw explainRefusal(error, bulk, table, fields, items);
        }
      };
    },
    write: (items, context) => write!(items, context),
  };
}
