import { randomUUID } from 'node:crypto';
import type { EntityMetadata } from 'typeorm';
import type { Table, TableColumn } from '../../../database/table.js';
import type { Database } from '../../../database/database.js';
import { getterOf } from '../../../schema/records/accessors.js';
import type { EntityColumn } from '../entity-model.js';
import type { Field } from './fields.js';
import { matchColumn } from '../source.js';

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
/** A date and time without a zone. */
const LOCAL_TIMESTAMP = /^\d{4}-\d\d-\d\d[ T][\d:.]+$/;

/** Makes the field that takes a column's value from an entity, converted as TypeORM would convert it. */
export function entityField(database: Database, table: Table, entityColumn: EntityColumn): Field {
  const column = matchColumn(table, entityColumn.databaseName);
  const field = { name: entityColumn.propertyPath, column, get: columnGetter(database, entityColumn, column) };
  const isCutToDay = column.kind === 'date' && !entityColumn.transformer;
  return isCutToDay ? { ...field, getUncut: (item) => entityColumn.getEntityValue(item) as unknown } : field;
}

function columnGetter(
  { dataSource: { driver } }: Database,
  entityColumn: EntityColumn,
  column: TableColumn,
): Field['get'] {
  const { propertyName, transformer } = entityColumn;
  const read: Field['get'] =
    entityColumn.embeddedMetadata || entityColumn.referencedColumn
      ? (item) => entityColumn.getEntityValue(item) as unknown
      : getterOf(propertyName);
  if (PLAIN_TYPES.has(entityColumn.type) && !transformer) {
    return read;
  }
  // TypeORM would take a timestamp's text through a Date, which has no microseconds.
  const keepsText = (text: string) =>
    column.kind === 'timestamptz' || (column.kind === 'timestamp' && LOCAL_TIMESTAMP.test(text));
  return (item) => {
    const value = read(item);
    if (typeof value === 'string' && !transformer && keepsText(value)) {
      return value;
    }
    return driver.preparePersistentValue(value, entityColumn) as unknown;
  };
}

/** Adds the values that TypeORM itself gives a new row. */
export function withInitialValue(field: Field, entityColumn: EntityColumn, metadata: EntityMetadata): Field {
  if (entityColumn.isDiscriminator) {
    return { ...field, get: () => metadata.discriminatorValue };
  }
  if (entityColumn.isVersion) {
    return { ...field, get: (item) => field.get(item) ?? 1 };
  }
  if (entityColumn.generationStrategy === 'uuid') {
    return { ...field, get: (item) => field.get(item) ?? randomUUID() };
  }
  // A null becomes `undefined`, which leaves the value to the database.
  if (entityColumn.isGenerated) {
    return { ...field, get: (item) => field.get(item) ?? undefined };
  }
  return field;
}
