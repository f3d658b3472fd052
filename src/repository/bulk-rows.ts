import type { EntityMetadata, EntityTarget, ObjectLiteral } from 'typeorm';
import type { SqlTransaction } from '../database/sql-transaction.js';
import type { Table } from '../database/table.js';
import { insertRows } from './rows.js';

/** For fewer rows, TypeORM's cost for each is less than that of looking the table up. */
const MIN_BULK_ROWS = 20;

const tablesByEntity = new WeakMap<EntityMetadata, Table | undefined>();

/** Does what `insertRows` does, several times as fast, for an entity whose rows have a value for each column. */
export async function insertInBulk<Row extends ObjectLiteral>(
  transaction: SqlTransaction,
  entity: EntityTarget<Row>,
  rows: readonly Row[],
): Promise<void> {
  const { dataSource } = transaction.database;
  const metadata = dataSource.getMetadata(entity);
  const table = rows.length >= MIN_BULK_ROWS ? await findTable(transaction, metadata) : undefined;
  if (!table) {
    const { manager } = await transaction.runner();
    return insertRows(manager, entity, rows);
  }
  const columns = metadata.columns.map(({ databaseName }) => table.columns.find(({ name }) => name === databaseName)!);
  const values: unknown[] = [];
  for (const row of rows) {
    for (const column of metadata.columns) {
      values.push(dataSource.driver.preparePersistentValue(row[column.propertyName], column));
    }
  }
  const writer = await transaction.bulkWriter();
  await writer.insert([{ table, columns, count: rows.length, values }]);
}

/** Looks the table up once, on the transaction's own connection, since the pool may have no other. */
async function findTable(transaction: SqlTransaction, metadata: EntityMetadata): Promise<Table | undefined> {
  if (!tablesByEntity.has(metadata)) {
    const { dialect } = transaction.database;
    const { manager } = await transaction.runner();
    const schema = dialect.schemaOfEntity(metadata);
    const table = await dialect.describeTable(manager, { schema, name: metadata.tableName });
    const rules = table && (await dialect.catalog.describeWriteRules(manager, table, schema));
    tablesByEntity.set(metadata, table && { ...table, ...rules });
  }
  return tablesByEntity.get(metadata);
}
