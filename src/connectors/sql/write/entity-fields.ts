import { randomUUID } from 'node:crypto';
import type { EntityMetadata } from 'typeorm';
import type { Table, TableColumn } from '../../../database/table.js';
import type { Database } from '../../../database/database.js';
import { getterOf } from '../../../schema/accessors.js';
import type { EntityColumn } from '../entity-model.js';
import type { Field } from './fields.js';
import { requireColumn } from '../source.js';

/** Types whose values TypeORM hands to the driver as they are. */
const PLAIN_TYPES = new Set<unknown>([
  String,
  Number,
  'varchar',
  'character varying',
  'char',
  'text',
  'longtext',
  'int',
  'integer',
  'smallint',
  'bigint',
  'decimal',
  'numeric',
]);
const WALL_CLOCK = /^\d{4}-\d\d-\d\d[ T][\d:.]+$/;

export function entityField(database: Database, table: Table, source: EntityColumn): Field {
  const column = requireColumn(table, source.databaseName);
  return { name: source.propertyPath, column, get: columnGetter(database, source, column) };
}

function columnGetter({ dataSource: { driver } }: Database, source: EntityColumn, column: TableColumn): Field['get'] {
  const { propertyName, transformer } = source;
  const read: Field['get'] =
    source.embeddedMetadata || source.referencedColumn
      ? (item) => source.getEntityValue(item) as unknown
      : getterOf(propertyName);
  if (PLAIN_TYPES.has(source.type) && !transformer) return read;
  // TypeORM would take a timestamp's text through a Date, which has no microseconds.
  const keepsText = (text: string) =>
    column.kind === 'timestamptz' || (column.kind === 'timestamp' && WALL_CLOCK.test(text));
  return (item) => {
    const value = read(item);
    if (typeof value === 'string' && !transformer && keepsText(value)) return value;
    return driver.preparePersistentValue(value, source) as unknown;
  };
}

/** Adds the values that TypeORM itself gives a new row. */
export function withInitialValue(field: Field, source: EntityColumn, metadata: EntityMetadata): Field {
  if (source.isDiscriminator) return { ...field, get: () => metadata.discriminatorValue };
  if (source.isVersion) return { ...field, get: (item) => field.get(item) ?? 1 };
  if (source.generationStrategy === 'uuid') return { ...field, get: (item) => field.get(item) ?? randomUUID() };
  return source.isGenerated ? { ...field, get: (item) => field.get(item) ?? undefined } : field;
}
