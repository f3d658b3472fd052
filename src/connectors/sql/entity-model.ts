import { DataSource, type EntityMetadata, type EntitySchema, type ObjectLiteral } from 'typeorm';
import { FatalError, messageOf } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import { dataSourceOf } from '../../database/data-source-of.js';
import { Databases } from '../../database/databases.js';
import { databaseOf, type DataSourceOption, requireTable } from './source.js';

/** An entity's class, or its `EntitySchema`. */
export type EntityClass<Entity extends ObjectLiteral = ObjectLiteral> = (new () => Entity) | EntitySchema<Entity>;

/** TypeORM's metadata of one column of an entity. */
export type EntityColumn = EntityMetadata['columns'][number];

/** A data source that never connects. It only says how entities map to the tables of a database that does not list them. */
class MetadataOnlyDataSource extends DataSource {
  async build(): Promise<void> {
    await this.buildMetadatas();
  }
}

/** The name under which a check keeps the first items for an entity. */
export function sampleLabelOf(entity: EntityClass): string {
  return typeof entity === 'function' ? entity.name : entity.options.name;
}

/** Finds an entity's database, metadata and table. `mapping` is a data source that can build queries for the entity. */
export async function describeEntity(run: Pick<JobRun, 'resolve'>, entity: EntityClass, options: DataSourceOption) {
  const database = await databaseOf(run, options);
  const { dataSource, dialect } = database;
  const mapping = dataSource.hasMetadata(entity) ? dataSource : await buildMapping(run, entity, dataSource);
  const metadata = mapping.getMetadata(entity);
  const schema = dialect.schemaOfEntity(metadata);
  const table = await requireTable(database, { schema, name: metadata.tableName });
  return { database, mapping, metadata, table };
}

/** Finds the column of an entity's property, and fails the step if there is none. */
export function requireProperty(metadata: EntityMetadata, property: string): EntityColumn {
  const column = metadata.findColumnWithPropertyPath(property);
  if (!column) {
    throw new FatalError(`${metadata.name} has no column for the property "${property}".`);
  }
  return column;
}

/** Maps an entity to a data source that does not list it, with the related entities that the repository's source knows. */
async function buildMapping(
  run: Pick<JobRun, 'resolve'>,
  entity: EntityClass,
  { options }: DataSource,
): Promise<DataSource> {
  const repositorySource = run.resolve(Databases).repository.dataSource;
  const related = new Set(repositorySource.hasMetadata(entity) ? [repositorySource.getMetadata(entity)] : []);
  // The loop also visits the entities that it adds.
  for (const { relations, parentEntityMetadata } of related) {
    for (const { inverseEntityMetadata } of relations) {
      related.add(inverseEntityMetadata);
    }
    if (parentEntityMetadata) {
      related.add(parentEntityMetadata);
    }
  }
  const classes = [...related].map(({ target }) => target).filter((target) => typeof target === 'function');
  const namingStrategy = options.namingStrategy ?? repositorySource.options.namingStrategy;
  try {
    const mapping = new MetadataOnlyDataSource({
      ...options,
      namingStrategy,
      entities: [entity, ...classes],
      subscribers: [],
    });
    await mapping.build();
    return dataSourceOf(mapping.getMetadata(entity));
  } catch (cause) {
    throw new FatalError(
      `The entity cannot be mapped: ${messageOf(cause)} Add it, and those that it relates to, to the data source.`,
      { cause },
    );
  }
}
