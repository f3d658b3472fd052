import type { ObjectLiteral } from 'typeorm';
import type { ItemWriter } from '../../../core/writer.js';
import { describeEntity, type EntityClass, type EntityColumn, requireProperty } from '../entity-model.js';
import { bulkOf, type DataSourceOption } from '../source.js';
import { entityField, withInitialValue } from './entity-fields.js';
import { writeInMode, type WriteModeOptions } from './modes.js';
import { sqlWriter } from './sql-writer.js';

/** How an entity is written. Keys and columns go by their properties' names. */
export interface EntityWriterOptions<Entity> extends DataSourceOption, WriteModeOptions<keyof Entity & string> {
  /** A property that the writer fills with `run.instanceId`, to keep launches apart. */
  readonly instanceColumn?: keyof Entity & string;
}

/**
 * Inserts, upserts, updates or deletes rows of an entity's table, on the driver's bulk path. Column names, defaults,
 * generated columns and transformers hold; subscribers and cascades do not run.
 */
export function entityWriter<Entity extends ObjectLiteral>(
  entity: EntityClass<Entity>,
  options: NoInfer<EntityWriterOptions<Entity>> = {},
): ItemWriter<Partial<Entity>> {
  return sqlWriter(options, async (database, run) => {
    const { metadata, table } = await describeEntity(run, entity, options);
    const bulk = bulkOf(database);
    const named = (names: string | readonly string[]) => [names].flat().map((name) => requireProperty(metadata, name));
    const [instance] = named(options.instanceColumn ?? []);
    const key = options.key ? named(options.key) : metadata.primaryColumns;
    const listed = options.columns && new Set([...named(options.columns), ...key, instance]);
    const fieldOf = (source: EntityColumn) => {
      const field = entityField(database, table, source);
      return source === instance ? { ...field, get: () => run.instanceId, hidden: true } : field;
    };

    const columns = metadata.columns.filter((source) => !source.isVirtualProperty && !fieldOf(source).column.computed);
    const isListed = (source: EntityColumn) => listed?.has(source) ?? true;
    const inserted = columns
      .filter((source) => source.isInsert)
      .map((source) => {
        const field = fieldOf(source);
        return withInitialValue(isListed(source) ? field : { ...field, get: () => undefined }, source, metadata);
      });
    const updated = columns
      .filter((source) => source.isUpdate && isListed(source) && !key.includes(source) && !isAutomatic(source))
      .map(fieldOf);
    const [version, date] = [metadata.versionColumn, metadata.updateDateColumn].map(
      (source) => source && bulk.quote(source.databaseName),
    );
    const touch = (row: string) => [
      ...(version ? [`${version} = ${row}.${version} + 1`] : []),
      ...(date ? [`${date} = ${database.dataSource.driver.mappedDataTypes.updateDateDefault}`] : []),
    ];
    return writeInMode({ bulk, table, inserted, updated, key: key.map(fieldOf), touch }, options);
  });
}

function isAutomatic(source: EntityColumn): boolean {
  return source.isGenerated || source.isVersion || source.isCreateDate || source.isUpdateDate || source.isDiscriminator;
}
