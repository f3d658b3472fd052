import type { ItemReader } from '../../../core/reader.js';
import type { Table } from '../../../database/table.js';
import type { Database } from '../../../database/database.js';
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
}

/** How a query is read. Without `orderBy` it is streamed through a cursor. */
export interface QueryReaderOptions extends DataSourceOption, SqlParameters, SqlReadOptions {}

/**
 * Reads a table or a view as plain objects, with no value rounded or moved to another zone. It pages by `orderBy` and
 * the primary key; with neither, it streams through a cursor.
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
      .map((column) => database.dialect.syntax.quote(requireColumn(table, column).name))
      .join(', ');
    const query = [`SELECT ${selectList}`, ...fromTable(database, table, options)];
    return {
      database,
      label: table.name,
      query,
      order,
      ...orderProperties,
      itemMaker(columns) {
        const makeItem = plainObjectMaker<Row>(columns, itemColumns.length);
        return options.moneyAsDecimal ? withDecimalMoney(makeItem, database, table, itemColumns) : makeItem;
      },
    };
  });
}

/** Converts the money in an item. The row stays as it was read, because keys and checksums are taken from it. */
function withDecimalMoney<Row>(
  makeItem: (row: unknown[]) => Row,
  { dialect }: Database,
  table: Table,
  names: readonly string[],
): (row: unknown[]) => Row {
  const decoders = names.map((name) => dialect.moneyDecoderOf?.(requireColumn(table, name)));
  if (!decoders.some(Boolean)) {
    return makeItem;
  }
  const decodeCell = (value: unknown, index: number) => (value === null ? null : (decoders[index]?.(value) ?? value));
  return (row) => makeItem(row.map(decodeCell));
}

/** Reads the rows of a query, with bound parameters. With `orderBy`, leave ORDER BY out of the query. */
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
    return { database, label: 'The query', query, order, isUnique: false, itemMaker: plainObjectMaker<Row> };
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
