import { DataSource, type EntityMetadata, type EntitySchema, type ObjectLiteral } from 'typeorm';
import { FatalError, messageOf } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import { Databases } from '../../database/databases.js';
import { databaseOf, type DataSourceOption, requireTable } from './source.js';

/** An entity's class, or its `EntitySchema`. */
export type EntityClass<Entity extends ObjectLiteral = ObjectLiteral> = (new () => Entity) | EntitySchema<Entity>;

export type EntityColumn = EntityMetadata['columns'][number];

/** Never connects: it only says how entities map to the tables of a database that does not list them. */
class Mapping extends DataSource {
  async build(): Promise<this> {
    await this.buildMetadatas();
    return this;
  }
}

export async function describeEntity(run: Pick<JobRun, 'resolve'>, entity: EntityClass, options: DataSourceOption) {
  const database = await databaseOf(run, options);
  const { dataSource, dialect } = database;
  const mapping = dataSource.hasMetadata(entity) ? dataSource : await map(run, entity, dataSource);
  const metadata = mapping.getMetadata(entity);
  const schema = { postgres: metadata.schema, mysql: metadata.database, sqlite: undefined }[dialect.name];
  return { database, mapping, metadata, table: await requireTable(database, { schema, name: metadata.tableName }) };
}

export function requireProperty(metadata: EntityMetadata, property: string): EntityColumn {
  const column = metadata.findColumnWithPropertyPath(property);
  if (!column) throw new FatalError(`${metadata.name} has no column for the property "${property}".`);
  return column;
}

async function map(run: Pick<JobRun, 'resolve'>, entity: EntityClass, { options }: DataSource): Promise<DataSource> {
  const known = run.resolve(Databases).repository.dataSource;
  const related = new Set(known.hasMetadata(entity) ? [known.getMetadata(entity)] : []);
  for (const { relations, parentEntityMetadata } of related) {
    for (const { inverseEntityMetadata } of relations) related.add(inverseEntityMetadata);
    if (parentEntityMetadata) related.add(parentEntityMetadata);
  }
  const classes = [...related].map(({ target }) => target).filter((target) => typeof target === 'function');
  const namingStrategy = options.namingStrategy ?? known.options.namingStrategy;
  try {
    const mapping = new Mapping({ ...options, namingStrategy, entities: [entity, ...classes], subscribers: [] });
    return (await mapping.build()).getMetadata(entity).dataSource;
  } catch (cause) {
    throw new FatalError(
      `The entity cannot be mapped: ${messageOf(cause)} Add it, and those that it relates to, to the data source.`,
      { cause },
    );
  }
}
