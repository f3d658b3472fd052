import type { EntityMetadata, FindOptionsWhere, ObjectLiteral } from 'typeorm';
import type { ItemReader } from '../../../core/reader.js';
import type { JobRun } from '../../../core/run.js';
import { dataSourceOf } from '../../../database/data-source-of.js';
import type { ResultColumn } from '../../../database/reading.js';
import { bindNamedParameters } from '../../../database/sql-text.js';
import { describeEntity, type EntityClass, type EntityColumn, requireProperty } from '../entity-model.js';
import type { DataSourceOption } from '../source.js';
import { completeOrder, type Selection, sortColumns, type SqlReadOptions, withinRange } from './selection.js';
import { sqlReader } from './sql-reader.js';

/** How an entity is read. `orderBy` names properties. */
export interface EntityReaderOptions<Entity> extends DataSourceOption, SqlReadOptions<keyof Entity & string> {
  /** As for TypeORM's `find`. */
  readonly where?: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[];
}

/**
 * Reads instances of an entity, in pages by `orderBy` and the primary key. Of a related entity, only its key is loaded.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { csvWriter } from 'chunkwise/files';
 * import { entityReader } from 'chunkwise/sql';
 * import { Column, Entity, PrimaryColumn } from 'typeorm';
 *
 * @Entity('product')
 * class Product {
 *   @PrimaryColumn({ type: 'varchar' }) sku!: string;
 *   @Column({ type: 'integer' }) cents!: number;
 * }
 *
 * job('export-free-products').step('export', (step) =>
 *   step
 *     .read(() => entityReader(Product, { where: { cents: 0 } }))
 *     .write(() => csvWriter({ name: 'free.csv' })),
 * );
 * ```
 */
export function entityReader<Entity extends ObjectLiteral>(
  entity: EntityClass<Entity>,
  options: NoInfer<EntityReaderOptions<Entity>> = {},
): ItemReader<Entity> {
  return sqlReader(options, (run) => selectEntities(run, entity, options));
}

/** Builds the query for an entity's rows, with the order to read them in. */
export async function selectEntities<Entity extends ObjectLiteral>(
  run: Pick<JobRun, 'resolve'>,
  entity: EntityClass<Entity>,
  options: EntityReaderOptions<Entity>,
): Promise<Selection<Entity>> {
  const { database, mapping, metadata, table } = await describeEntity(run, entity, options);
  const { quote } = database.dialect.syntax;
  const requested = sortColumns(options.orderBy).map((column) => ({
    ...column,
    name: requireProperty(metadata, column.name).databaseName,
  }));
  const { order, ...orderProperties } = completeOrder(table, requested);
  const loaded = metadata.columns.filter((column) => column.isSelect && !column.isVirtualProperty);
  const names = new Set([...loaded.map((column) => column.databaseName), ...order.map(({ name }) => name)]);
  const builder = mapping
    .createQueryBuilder(entity, 'e')
    .setFindOptions({ where: options.where, loadEagerRelations: false });
  builder.select([...names].map((name) => `${quote('e')}.${quote(name)}`).join(', '));
  // A condition on a relation to many rows joins them, which repeats the entity.
  builder.distinct(builder.expressionMap.joinAttributes.some((join) => join.isMany));
  const query = bindNamedParameters(builder.getQuery(), builder.getParameters(), database.dialect.syntax);
  return {
    database,
    label: metadata.name,
    order,
    ...orderProperties,
    query: withinRange(database, query, options.range),
    itemMaker: (columns) => entityMaker<Entity>(metadata, loaded, columns),
  };
}

/** Makes the function that turns a row into an instance of the entity, or of the child entity that the row names. */
function entityMaker<Entity>(
  metadata: EntityMetadata,
  loaded: readonly EntityColumn[],
  columns: readonly ResultColumn[],
) {
  const { driver } = dataSourceOf(metadata);
  const indexOf = (entityColumn?: EntityColumn) => columns.findIndex(({ name }) => name === entityColumn?.databaseName);
  const fields = loaded
    .filter((entityColumn) => !(entityColumn.isDiscriminator && entityColumn.isVirtual))
    .map((entityColumn) => ({
      entityColumn,
      index: indexOf(entityColumn),
      toDriverValue: columns[indexOf(entityColumn)]!.toDriverValue,
    }));
  const discriminatorIndex = indexOf(metadata.discriminatorColumn);
  return (row: unknown[]): Entity => {
    const childMetadata = metadata.childEntityMetadatas.find(
      ({ discriminatorValue }) => discriminatorValue === row[discriminatorIndex],
    );
    const entity = (childMetadata ?? metadata).create(undefined, { fromDeserializer: true }) as ObjectLiteral;
    for (const { entityColumn, index, toDriverValue } of fields) {
      const stored = row[index];
      const driverValue = stored !== null && toDriverValue ? toDriverValue(stored) : stored;
      const value: unknown = driver.prepareHydratedValue(driverValue, entityColumn);
      if (value === null && entityColumn.isVirtual && entityColumn.relationMetadata) {
        entityColumn.relationMetadata.setEntityValue(entity, null);
      } else {
        entityColumn.setEntityValue(entity, value);
      }
    }
    return entity as Entity;
  };
}
