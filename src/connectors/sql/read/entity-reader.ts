import type { EntityMetadata, FindOptionsWhere, ObjectLiteral } from 'typeorm';
import type { ItemReader } from '../../../core/reader.js';
import type { JobRun } from '../../../core/run.js';
import type { ResultColumn } from '../../../database/reading.js';
import { bindNamed } from '../../../database/sql-text.js';
import { describeEntity, type EntityClass, type EntityColumn, requireProperty } from '../entity-model.js';
import { bulkOf, type DataSourceOption } from '../source.js';
import { completeOrder, type Selection, sortColumns, type SqlReadOptions, withinRange } from './selection.js';
import { sqlReader } from './sql-reader.js';

/** How an entity is read. `orderBy` names properties. */
export interface EntityReaderOptions<Entity> extends DataSourceOption, SqlReadOptions<keyof Entity & string> {
  /** As for TypeORM's `find`. */
  readonly where?: FindOptionsWhere<Entity> | FindOptionsWhere<Entity>[];
}

/** Reads instances of an entity, in pages by `orderBy` and the primary key. Of a related entity, only its key is loaded. */
export function entityReader<Entity extends ObjectLiteral>(
  entity: EntityClass<Entity>,
  options: NoInfer<EntityReaderOptions<Entity>> = {},
): ItemReader<Entity> {
  return sqlReader(options, (run) => selectEntities(run, entity, options));
}

export async function selectEntities<Entity extends ObjectLiteral>(
  run: Pick<JobRun, 'resolve'>,
  entity: EntityClass<Entity>,
  options: EntityReaderOptions<Entity>,
): Promise<Selection<Entity>> {
  const { database, mapping, metadata, table } = await describeEntity(run, entity, options);
  const { quote } = bulkOf(database);
  const requested = sortColumns(options.orderBy).map((column) => ({
    ...column,
    name: requireProperty(metadata, column.name).databaseName,
  }));
  const { order, ...traits } = completeOrder(table, requested);
  const loaded = metadata.columns.filter((column) => column.isSelect && !column.isVirtualProperty);
  const names = new Set([...loaded.map((column) => column.databaseName), ...order.map(({ name }) => name)]);
  const builder = mapping
    .createQueryBuilder(entity, 'e')
    .setFindOptions({ where: options.where, loadEagerRelations: false });
  builder.select([...names].map((name) => `${quote('e')}.${quote(name)}`).join(', '));
  // A condition on a relation to many rows joins them, which repeats the entity.
  builder.distinct(builder.expressionMap.joinAttributes.some((join) => join.isMany));
  const query = bindNamed(builder.getQuery(), builder.getParameters(), database.dialect);
  return {
    database,
    label: metadata.name,
    order,
    ...traits,
    query: withinRange(database, query, options.range),
    itemMaker: (columns) => entityMaker<Entity>(metadata, loaded, columns),
  };
}

function entityMaker<Entity>(
  metadata: EntityMetadata,
  loaded: readonly EntityColumn[],
  columns: readonly ResultColumn[],
) {
  const { driver } = metadata.dataSource;
  const placeOf = (source?: EntityColumn) => columns.findIndex(({ name }) => name === source?.databaseName);
  const fields = loaded
    .filter((source) => !(source.isDiscriminator && source.isVirtual))
    .map((source) => ({ source, index: placeOf(source), toDriverValue: columns[placeOf(source)]!.toDriverValue }));
  const kindIndex = placeOf(metadata.discriminatorColumn);
  return (row: unknown[]): Entity => {
    const own = metadata.childEntityMetadatas.find(({ discriminatorValue }) => discriminatorValue === row[kindIndex]);
    const entity = (own ?? metadata).create(undefined, { fromDeserializer: true }) as ObjectLiteral;
    for (const { source, index, toDriverValue } of fields) {
      const stored = row[index];
      const value: unknown = driver.prepareHydratedValue(
        stored !== null && toDriverValue ? toDriverValue(stored) : stored,
        source,
      );
      if (value === null && source.isVirtual && source.relationMetadata)
        source.relationMetadata.setEntityValue(entity, null);
      else source.setEntityValue(entity, value);
    }
    return entity as Entity;
  };
}
