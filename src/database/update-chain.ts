import type { DataSource, EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import { dataSourceOf } from './data-source-of.js';
import { requireDialect } from './dialects/registry.js';
import { joinSql, type Sql } from './sql-text.js';
import { quotePath } from './table-names.js';

/** An UPDATE of the one row that has the values of `where`. In `values`, a function stands for SQL. */
export interface RowUpdate<Row extends ObjectLiteral = ObjectLiteral> {
  readonly entity: EntityTarget<Row>;
  readonly where: Partial<Row>;
  readonly values: { [Key in keyof Row]?: Row[Key] | (() => string) };
}

/**
 * Runs updates in the manager's transaction until one finds no row, and returns how many found theirs. Every commit of
 * a chunk waits for this, so it goes without TypeORM's query builder, and as one statement where the database can.
 */
export async function updateInChain(manager: EntityManager, updates: readonly RowUpdate[]): Promise<number> {
  const dataSource = dataSourceOf(manager);
  const statements = updates.map((update) => buildUpdate(dataSource, update));
  return requireDialect(dataSource.options).updateInChain(manager, statements);
}

function buildUpdate(dataSource: DataSource, { entity, where, values }: RowUpdate): Sql {
  const { driver } = dataSource;
  const metadata = dataSource.getMetadata(entity);
  const toEquation = ([property, value]: [string, unknown]): Sql => {
    const column = metadata.findColumnWithPropertyName(property)!;
    const left = `${driver.escape(column.databaseName)} = `;
    if (typeof value === 'function') {
      return [left, (value as () => string)()];
    }
    return [left, { value: driver.preparePersistentValue(value, column) as unknown }];
  };
  const assignments = joinSql(Object.entries(values).map(toEquation), ', ');
  const conditions = joinSql(Object.entries(where).map(toEquation), ' AND ');
  return [`UPDATE ${quotePath(dataSource, metadata.tablePath)} SET `, ...assignments, ' WHERE ', ...conditions];
}
