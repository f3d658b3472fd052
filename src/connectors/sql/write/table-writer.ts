import { FatalError } from '../../../core/errors.js';
import { isPlainObject } from '../../../core/json.js';
import { isInstanceOf } from '../../../core/realms.js';
import type { ItemWriter } from '../../../core/writer.js';
import type { Table, TableColumn } from '../../../database/table.js';
import type { Database } from '../../../database/database.js';
import { getterOf } from '../../../schema/records/accessors.js';
import { isPlainIsoDate } from '../../../schema/values/iso-dates.js';
import { JsonNumber } from '../../files/formats/json/json-number.js';
import { cellText, jsonText } from '../../files/write/value-text.js';
import { writeOrCheck } from '../check/check-write.js';
import { findPlannedTable } from '../check/table-copies.js';
import { matchColumn, requireTable, type TableOptions } from '../source.js';
import { withColumnRules } from './column-values.js';
import { type Field, RESET_TO_DEFAULT } from './fields.js';
import type { WriteModeOptions } from './modes.js';
import { checkableSqlWriter } from './sql-writer.js';

/** How a table is written. */
export interface TableWriterOptions extends TableOptions, WriteModeOptions {
  /** For cells of files: `''` and null become null where the column takes that, and else its default, if it has one. */
  readonly emptyAsNull?: boolean;
  /** Null becomes the default of a column that takes no null. Empty text stays what it is. */
  readonly nullAsDefault?: boolean;
}

const TIMESTAMP_WITH_OFFSET = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)?(Z|[+-]\d\d)(?::?(\d\d))?$/;

/**
 * Inserts, upserts, updates or deletes rows of a table, from items whose properties are named as its columns.
 * A property that has no column fails the step, unless `columns` says which to write.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { csvReader } from 'chunkwise/files';
 * import { tableWriter } from 'chunkwise/sql';
 *
 * job('update-prices', { files: { file: 'one' } }).step('load', (step) =>
 *   step
 *     .read(({ files }) => csvReader(files.file))
 *     .write(() => tableWriter('price', { mode: 'upsert', key: ['sku'] })),
 * );
 * ```
 */
export function tableWriter<Item extends object = object>(
  name: string,
  options: TableWriterOptions = {},
): ItemWriter<Item> {
  return checkableSqlWriter(options, async (database, run) => {
    const place = { schema: options.schema, name };
    const table = (await findPlannedTable(run, database, place)) ?? (await requireTable(database, place));
    const keyNames = [options.key ?? table.primaryKey].flat();
    const keyColumns = keyNames.map((name) => matchColumn(table, name));
    const fieldOf = (name: string) => {
      const column = matchColumn(table, name);
      const field = tableField(database, table, { name, column, isKey: keyColumns.includes(column) }, options);
      return withColumnRules(field, table, database.dialect, run);
    };
    // Where `columns` lists the properties, they are named as it and `key` name them, and otherwise as the catalog does.
    const isListed = options.columns !== undefined || options.mode === 'delete';
    const key = (isListed ? keyNames : keyColumns.map(({ name }) => name)).map(fieldOf);
    const fields = (options.columns ?? table.columns.map(({ name }) => name)).map(fieldOf);
    const fieldsByColumn = new Map([...fields, ...key].map((field) => [field.column, field]));
    const inserted = [...fieldsByColumn.values()].filter(({ column }) => !column.computed);
    const mapping = {
      dialect: database.dialect,
      table,
      inserted,
      updated: inserted.filter(({ column }) => !keyColumns.includes(column)),
      key,
      automaticAssignments: () => [],
      warn: (message: string) => run.warn(message),
    };
    const write = await writeOrCheck({ run, database, label: table.name }, mapping, options);
    if (isListed) {
      return write;
    }
    const withColumnNames = propertyRenamer(table);
    return (writer, items, position, refuse) => write(writer, withColumnNames(items), position, refuse);
  });
}

/** Makes the function that checks that each property has a column, and copies items that name one in another case. */
function propertyRenamer(table: Table): (items: readonly object[]) => readonly object[] {
  const knownColumns = new Set(table.columns.map(({ name }) => name));
  const columnNamesByProperty = new Map<string, string>();
  const hasExactNames = (item: object) => {
    for (const property in item) {
      if (!knownColumns.has(property)) {
        return false;
      }
    }
    return true;
  };
  const rename = (item: object) => {
    const renamed = Object.create(null) as Record<string, unknown>;
    for (const property in item) {
      const name = columnNamesByProperty.get(property) ?? matchColumn(table, property).name;
      columnNamesByProperty.set(property, name);
      if (name in renamed) {
        throw new FatalError(`An item has two properties for the column "${name}" of ${table.name}.`);
      }
      renamed[name] = (item as Record<string, unknown>)[property];
    }
    return renamed;
  };
  return (items) =>
    items.every(hasExactNames) ? items : items.map((item) => (hasExactNames(item) ? item : rename(item)));
}

function tableField(
  database: Database,
  table: Table,
  { name, column, isKey }: { name: string; column: TableColumn; isKey: boolean },
  options: TableWriterOptions,
): Field {
  const { nullable, hasDefault } = column;
  const { emptyAsNull = false, nullAsDefault = false, mode = 'insert' } = options;
  // The default of a unique column is a generated id, which a row that has one must keep.
  const isUnique = [...table.uniqueKeys.values()].some((names) => names.length === 1 && names[0] === column.name);
  const defaultValue = mode !== 'insert' && !isUnique && !isKey ? RESET_TO_DEFAULT : undefined;
  const convert = converterOf(database, column);
  // For a column named like `constructor`, an item without a value would give the inherited one.
  const isInherited = name in Object.prototype;
  const read = getterOf(name);
  const get: Field['get'] = (item) => {
    const value = isInherited && !Object.hasOwn(item, name) ? undefined : read(item);
    if (value === null ? emptyAsNull || nullAsDefault : emptyAsNull && value === '') {
      if (nullable) {
        return null;
      }
      return hasDefault ? defaultValue : value;
    }
    return convert && value !== null && value !== undefined ? convert(value) : value;
  };
  const getUncut: Field['get'] = (item) => {
    const value = read(item);
    return isInstanceOf(value, Date) ? cellText(value, name) : value;
  };
  return column.kind === 'date' ? { name, column, get, getUncut } : { name, column, get };
}

/** Gives the conversion, if any, of values that the drivers would each write in their own way. */
function converterOf(
  { dialect }: Database,
  { kind, name, type }: TableColumn,
): ((value: unknown) => unknown) | undefined {
  if (kind === 'text') {
    return (value) => cellText(value, name);
  }
  if (kind === 'json') {
    return (value) => (typeof value === 'string' ? value : jsonText(value, name));
  }
  if (type.endsWith('[]')) {
    return (value) => (Array.isArray(value) ? withJsonElements(value, name) : value);
  }
  if (kind === 'date') {
    return (value) => (isInstanceOf(value, Date) ? cellText(value, name).split('T')[0] : value);
  }
  if (kind !== 'timestamp' || dialect.keepsTimestampOffsets) {
    return undefined;
  }
  return (value) => (isInstanceOf(value, Date) || typeof value === 'string' ? toUtcText(cellText(value, name)) : value);
}

/** Writes the objects in an array as JSON. The driver would put their long numbers in quotes. */
function withJsonElements(elements: readonly unknown[], name: string): unknown[] {
  return elements.map((element) => {
    if (Array.isArray(element)) {
      return withJsonElements(element, name);
    }
    return element instanceof JsonNumber || isPlainObject(element) ? jsonText(element, name) : element;
  });
}

/** Moves a timestamp with an offset to UTC. In a column without a zone, PostgreSQL would drop the offset and MySQL refuse it. */
function toUtcText(text: string): string {
  const isUtcWithSeconds = text.endsWith('Z') && text[16] === ':' && isPlainIsoDate(text);
  if (isUtcWithSeconds) {
    return `${text.slice(0, 10)} ${text.slice(11, -1)}`;
  }
  const [, day, time, fraction = '', offsetHours, offsetMinutes = '00'] = TIMESTAMP_WITH_OFFSET.exec(text) ?? [];
  if (offsetHours === undefined) {
    return text;
  }
  const offset = offsetHours === 'Z' ? offsetHours : `${offsetHours}:${offsetMinutes}`;
  const instant = new Date(`${day}T${time}${offset}`);
  // A Date takes 30 February for a day in March.
  const isValidDate = !Number.isNaN(instant.getTime()) && new Date(day!).toISOString().startsWith(day!);
  return isValidDate ? instant.toISOString().slice(0, 19).replace('T', ' ') + fraction : text;
}
