import type { ObjectLiteral } from 'typeorm';
import type { ItemWriter } from '../../../core/writer.js';
import { writeOrCheck } from '../check/check-write.js';
import {
  describeEntity,
  type EntityClass,
  type EntityColumn,
  requireProperty,
  sampleLabelOf,
} from '../entity-model.js';
import type { DataSourceOption } from '../source.js';
import { withColumnRules } from './column-values.js';
import { entityField, withInitialValue } from './entity-fields.js';
import type { WriteModeOptions } from './modes.js';
import { checkableSqlWriter } from './sql-writer.js';

type Property<Entity> = keyof Entity & string;
type WriteMode = NonNullable<WriteModeOptions['mode']>;

/** How an entity is written. Keys and columns go by their properties' names. */
type EntityWriterOptions<Mode, Key, Listed, Instance, Optional> = DataSourceOption &
  Pick<WriteModeOptions, 'ifMissing' | 'undoable'> & {
    /** `insert` by default. `upsert` and `update` leave a column as it is where the item has `undefined`. */
    readonly mode?: Mode;
    /** What finds an item's row: the primary key by default. For `upsert` it must have a unique index. */
    readonly key?: Key | readonly Key[];
    /** Writes only these, and the key. */
    readonly columns?: readonly Listed[];
    /** A property that the writer fills with `run.instanceId`, to keep launches apart. */
    readonly instanceColumn?: Instance;
    /**
     * Properties that an item may leave out although the entity declares them without `?`: generated ones, those with a
     * default, relations. It is for the compiler, which cannot see decorators, and changes nothing that is written.
     */
    readonly optional?: readonly Optional[];
  };

type NotMethod<Entity> = {
  [Name in keyof Entity]-?: 0 extends 1 & Entity[Name] ? Name : Entity[Name] extends CallableFunction ? never : Name;
}[keyof Entity];

/** The properties that an item needs beside the key. An upsert may have to insert, so it needs as much as an insert. */
type Written<Entity, Mode, Listed> = Mode extends 'delete'
  ? never
  : [Listed] extends [never]
    ? Mode extends 'update'
      ? never
      : NotMethod<Entity>
    : Listed;

/** With an empty `Pick` beside it, `Partial` would let in items that have nothing in common with the entity. */
type ItemOf<Entity, Needed extends keyof Entity> = Partial<Entity> &
  ([Needed] extends [never] ? unknown : Pick<Entity, Needed>);

/**
 * Inserts, upserts, updates or deletes rows of an entity's table, on the driver's bulk path. Column names, defaults,
 * generated columns and transformers hold; subscribers and cascades do not run.
 *
 * Items must have `key` and `columns`, as the entity declares them. Without `columns`, an insert or an upsert needs all
 * properties. `instanceColumn` and those in `optional` are never needed.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { entityWriter } from 'chunkwise/sql';
 * import { Column, Entity, PrimaryColumn } from 'typeorm';
 *
 * @Entity('product')
 * class Product {
 *   @PrimaryColumn({ type: 'varchar' }) sku!: string;
 *   @Column({ type: 'integer' }) cents!: number;
 * }
 *
 * job('seed-products').step('load', (step) =>
 *   step
 *     .read(() => [{ sku: 'kettle', cents: 2500 }])
 *     .write(() => entityWriter(Product, { mode: 'upsert' })),
 * );
 * ```
 */
export function entityWriter<
  Entity extends ObjectLiteral,
  Mode extends WriteMode = 'insert',
  Key extends Property<Entity> = never,
  Listed extends Property<Entity> = never,
  Instance extends Property<Entity> = never,
  Optional extends Property<Entity> = never,
>(
  entity: EntityClass<Entity>,
  options: EntityWriterOptions<Mode, Key, Listed, Instance, Optional> = {},
): ItemWriter<NoInfer<ItemOf<Entity, Exclude<Key | Written<Entity, Mode, Listed>, Instance | Optional>>>> {
  return checkableSqlWriter(options, async (database, run) => {
    const { metadata, table } = await describeEntity(run, entity, options);
    const { dialect } = database;
    const columnsOf = (names: string | readonly string[]) =>
      [names].flat().map((name) => requireProperty(metadata, name));
    const [instanceColumn] = columnsOf(options.instanceColumn ?? []);
    const key = options.key ? columnsOf(options.key) : metadata.primaryColumns;
    const listedColumns = options.columns && new Set([...columnsOf(options.columns), ...key, instanceColumn]);
    const fieldOf = (entityColumn: EntityColumn) => {
      const field = withColumnRules(entityField(database, table, entityColumn), table, dialect, run);
      return entityColumn === instanceColumn ? { ...field, get: () => run.instanceId, isHidden: true } : field;
    };

    const columns = metadata.columns.filter(
      (entityColumn) => !entityColumn.isVirtualProperty && !fieldOf(entityColumn).column.computed,
    );
    const isListed = (entityColumn: EntityColumn) => listedColumns?.has(entityColumn) ?? true;
    const inserted = columns
      .filter((entityColumn) => entityColumn.isInsert)
      .map((entityColumn) => {
        const field = fieldOf(entityColumn);
        return withInitialValue(
          isListed(entityColumn) ? field : { ...field, get: () => undefined },
          entityColumn,
          metadata,
        );
      });
    const updated = columns
      .filter(
        (entityColumn) =>
          entityColumn.isUpdate && isListed(entityColumn) && !key.includes(entityColumn) && !isAutomatic(entityColumn),
      )
      .map(fieldOf);
    const { versionColumn, updateDateColumn } = metadata;
    const automaticAssignments = (tableSql: string) => {
      const assignments: string[] = [];
      if (versionColumn) {
        const version = dialect.syntax.quote(versionColumn.databaseName);
        assignments.push(`${version} = ${tableSql}.${version} + 1`);
      }
      if (updateDateColumn) {
        const now = database.dataSource.driver.mappedDataTypes.updateDateDefault;
        assignments.push(`${dialect.syntax.quote(updateDateColumn.databaseName)} = ${now}`);
      }
      return assignments;
    };
    const warn = (message: string) => run.warn(message);
    return writeOrCheck(
      { run, database, label: sampleLabelOf(entity) },
      { dialect, table, inserted, updated, key: key.map(fieldOf), automaticAssignments, warn },
      options,
    );
  });
}

/** Whether TypeORM or the database sets the column, so that an update must not take it from the item. */
function isAutomatic(entityColumn: EntityColumn): boolean {
  return (
    entityColumn.isGenerated ||
    entityColumn.isVersion ||
    entityColumn.isCreateDate ||
    entityColumn.isUpdateDate ||
    entityColumn.isDiscriminator
  );
}
