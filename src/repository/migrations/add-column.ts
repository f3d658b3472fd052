import type { QueryRunner, TableColumnOptions } from 'typeorm';
import { dataSourceOf } from '../../database/data-source-of.js';

/** Adds a nullable text column, unless it is there. TypeORM's `addColumn` would copy the table on SQLite. */
export async function addColumn(runner: QueryRunner, table: string, column: TableColumnOptions): Promise<void> {
  const { name, type, length, charset, collation } = column;
  if (await runner.hasColumn(table, name)) {
    return;
  }
  const size = length ? `(${length})` : '';
  const characterSet = charset ? ` CHARACTER SET ${charset}` : '';
  const order = collation ? ` COLLATE ${dataSourceOf(runner).driver.escape(collation)}` : '';
  await runner.query(`ALTER TABLE ${table} ADD COLUMN ${name} ${type}${size}${characterSet}${order}`);
}
