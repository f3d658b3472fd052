import type { ItemReader } from '../../../core/reader.js';
import type { StepRun } from '../../../core/run.js';
import type { Table, TableColumn } from '../../../database/table.js';
import type { Database } from '../../../database/database.js';
import type { ResultColumn } from '../../../database/reading.js';
import { selectItemOf } from '../../../database/sql-syntax.js';
import { bindNamedParameters, joinSql, type Sql } from '../../../database/sql-text.js';
import { databaseOf, type DataSourceOption, requireColumn, requireTable, type TableOptions } from '../source.js';
import {
  completeOrder,
  rangeCondition,
  plainObjectMaker,
  sortColumns,
  type SqlReadOptions,
  withinRange,
} from './selection.js';
import { sqlReader } from './sql-reader.js';

/** The values of `:name` parameters. `:...name` spreads a list. */
export interface SqlParameters {
  readonly parameters?: object;
}

/** Which rows of a table are meant. */
export interface TableRowsOptions extends TableOptions, SqlParameters {
  /** A condition in SQL. Values belong in `parameters`. */
  readonly where?: string;
}

/** How a table or a view is read. */
export interface TableReaderOptions extends TableRowsOptions, SqlReadOptions {
  /** All by default, in the catalog's order. */
  readonly columns?: readonly string[];
  /** Gives PostgreSQL's `money` as a decimal like `-1234.50`. By default it is printed in the server's locale. */
  readonly moneyAsDecimal?: boolean;
  /** Gives MySQL's `BIT` as a whole number. By default it is a `Buffer`. */
  readonly bitsAsNumber?: boolean;
  /** Warns of bytes outside SQLite's `BLOB` columns, and of other values in them. A file cannot tell the two apart. */
  readonly warnOfMixedTypes?: boolean;
}

/** How a query is read. Without `orderBy` it is streamed through a cursor. */
export interface QueryReaderOptions extends DataSourceOption, SqlParameters, SqlReadOptions {}

/**
 * Reads a table or a view as plain objects, with no value rounded or moved to another zone. It pages by `orderBy` and
 * the primary key; with neither, it streams through a cursor.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { csvWriter } from 'chunkwise/files';
 * import { tableReader } from 'chunkwise/sql';
 *
 * job('export-large-orders').step('export', (step) =>
 *   step
 *     .read(() => tableReader('orders', { where: 'cents >= :least', parameters: { least: 10_000 } }))
 *     .write(() => csvWriter({ name: 'orders.csv' })),
 * );
 * ```
 */
export function tableReader<Row extends object = Record<string, unknown>>(
  name: string,
  options: TableReaderOptions = {},
): ItemReader<Row> {
  return sqlReader(options, async (run) => {
    const database = await databaseOf(run, options);
    const table = await requireTable(database, { schema: options.schema, name });
    const { order, ...orderProperties } = completeOrder(table, sortColumns(options.orderBy));
    const itemColumns = [...new Set(options.columns ?? table.columns.map((column) => column.name))];
    const names = [...new Set([...itemColumns, ...order.map((column) => column.name)])];
    const selectList = names
      .map((column) => selectItemOf(database.dialect.syntax, requireColumn(table, column).name))
      .join(', ');
    const query = [`SELECT ${selectList}`, ...fromTable(database, table, options)];
    const tableColumns = itemColumns.map((name) => requireColumn(table, name));
    const isPlain = options.where === undefined && !tableColumns.some((column) => decoderOf(database, column, options));
    return {
      database,
      plainColumns: isPlain ? itemColumns : undefined,
      label: table.name,
      query,
      order,
      ...orderProperties,
      itemMaker(columns) {
        const makeItem = plainObjectMaker<Row>(columns, itemColumns.length);
        const decoders = tableColumns.map(
          (column, index) => decoderOf(database, column, options) ?? columns[index]?.toItemValue,
        );
        const makeDecodedItem = withDecoders(makeItem, decoders);
        // The types of a view's columns are only guessed by the database.
        const checksTypes = options.warnOfMixedTypes && database.dialect.reader.hasLooseTypes && !table.isView;
        return checksTypes ? withMixedTypeWarnings(makeDecodedItem, table, tableColumns, run) : makeDecodedItem;
      },
    };
  });
}

type Decoder = (value: unknown) => unknown;

function decoderOf({ dialect }: Database, column: TableColumn, options: TableReaderOptions): Decoder | undefined {
  const moneyDecoder = options.moneyAsDecimal ? dialect.moneyDecoderOf?.(column) : undefined;
  return moneyDecoder ?? (options.bitsAsNumber ? dialect.reader.bitDecoderOf?.(column) : undefined);
}

/** Converts values of an item. The row stays as it was read, because keys and checksums are taken from it. */
function withDecoders<Row>(
  makeItem: (row: unknown[]) => Row,
  decoders: readonly (Decoder | undefined)[],
): (row: unknown[]) => Row {
  if (!decoders.some(Boolean)) {
    return makeItem;
  }
  const decodeCell = (value: unknown, index: number) => (value === null ? null : (decoders[index]?.(value) ?? value));
  return (row) => makeItem(row.map(decodeCell));
}

/** Warns once for each column. */
function withMixedTypeWarnings<Row>(
  makeItem: (row: unknown[]) => Row,
  table: Table,
  columns: readonly TableColumn[],
  run: Pick<StepRun, 'warn'>,
): (row: unknown[]) => Row {
  const isBinary = columns.map(({ kind }) => kind === 'binary');
  const hasWarned = columns.map(() => false);
  return (row) => {
    for (let index = 0; index < columns.length; index++) {
      const value = row[index];
      if (value !== null && value instanceof Uint8Array !== isBinary[index] && !hasWarned[index]) {
        hasWarned[index] = true;
        const problem = isBinary[index]
          ? 'the BLOB column also holds text or numbers, which an import would take for base64'
          : 'the column holds bytes but is no BLOB, so an import would keep their base64 as text';
        run.warn(`${table.name}, ${columns[index]!.name}: ${problem}.`);
      }
    }
    return makeItem(row);
  };
}

/**
 * Reads the rows of a query, with bound parameters. With `orderBy`, leave ORDER BY out of the query.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { csvWriter } from 'chunkwise/files';
 * import { queryReader } from 'chunkwise/sql';
 *
 * job('count-orders').step('export', (step) =>
 *   step
 *     .read(() => queryReader('SELECT country, COUNT(*) AS n FROM orders GROUP BY country', { orderBy: ['country'] }))
 *     .write(() => csvWriter({ name: 'countries.csv' })),
 * );
 * ```
 */
export function queryReader<Row extends object = Record<string, unknown>>(
  sql: string,
  options: QueryReaderOptions = {},
): ItemReader<Row> {
  return sqlReader(options, async (run) => {
    const database = await databaseOf(run, options);
    const query = withinRange(
      database,
      bindNamedParameters(sql, options.parameters, database.dialect.syntax),
      options.range,
    );
    const order = sortColumns(options.orderBy);
    const itemMaker = (columns: readonly ResultColumn[]) => {
      const decoders = columns.map(({ toItemValue }) => toItemValue);
      return withDecoders(plainObjectMaker<Row>(columns), decoders);
    };
    return { database, label: 'The query', query, order, isUnique: false, itemMaker };
  });
}

/** Builds the FROM and WHERE clauses. More conditions can follow, with AND. */
export function fromTable(
  database: Database,
  table: Table,
  { where, parameters, range }: TableRowsOptions & SqlReadOptions,
): Sql {
  const conditions: Sql[] = [
    where === undefined ? ['1 = 1'] : ['(', ...bindNamedParameters(where, parameters, database.dialect.syntax), ')'],
  ];
  if (range) {
    conditions.push(rangeCondition(database, { ...range, column: requireColumn(table, range.column).name }));
  }
  return [` FROM ${table.sql} WHERE `, ...joinSql(conditions, ' AND ')];
}
