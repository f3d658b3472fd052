import type { EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import { joinSql, numbered, positional, type Sql } from './sql-text.js';

const MAX_LINKS = 20;

/** An UPDATE of the one row that has the values of `where`. In `values`, a function stands for SQL. */
export interface RowUpdate<Row extends ObjectLiteral = ObjectLiteral> {
  readonly entity: EntityTarget<Row>;
  readonly where: Partial<Row>;
  readonly values: { [Key in keyof Row]?: Row[Key] | (() => string) };
}

/**
 * Runs updates in the manager's transaction until one finds no row, and returns how many found theirs. Every commit of
 * a chunk waits for this, so it goes without TypeORM's query builder, and to PostgreSQL as one statement.
 */
export async function updateInChain(manager: EntityManager, updates: readonly RowUpdate[]): Promise<number> {
  const toStatement = (update: RowUpdate) => statementOf(manager, update);
  if (manager.dataSource.options.type === 'postgres') {
    const { text, values } = numbered(asOneStatement(updates.slice(0, MAX_LINKS).map(toStatement)));
    const found = (await manager.query<unknown[]>(text, values)).length;
    const rest = found === MAX_LINKS ? updates.slice(MAX_LINKS) : [];
    return rest.length > 0 ? found + (await updateInChain(manager, rest)) : found;
  }
  for (const [index, { text, values }] of updates.map(toStatement).map(positional).entries()) {
    if (!(await manager.queryRunner!.query(text, values, true)).affected) return index;
  }
  return updates.length;
}

/** A query that gives a row for each row that it has updated. */
function asOneStatement(statements: readonly Sql[]): Sql {
  const links = statements.map((statement, index) => [
    `link${index} AS (`,
    ...statement,
    index > 0 ? ` AND EXISTS (TABLE link${index - 1})` : '',
    ' RETURNING 1)',
  ]);
  return ['WITH ', ...joinSql(links, ', '), ' ', links.map((_, index) => `TABLE link${index}`).join(' UNION ALL ')];
}

function statementOf({ dataSource }: EntityManager, { entity, where, values }: RowUpdate): Sql {
  const { driver } = dataSource;
  const metadata = dataSource.getMetadata(entity);
  const equations = (row: object) =>
    Object.entries(row).map(([property, value]: [string, unknown]): Sql => {
      const column = metadata.findColumnWithPropertyName(property)!;
      const right =
        typeof value === 'function'
          ? (value as () => string)()
          : { value: driver.preparePersistentValue(value, column) as unknown };
      return [`${driver.escape(column.databaseName)} = `, right];
    });
  const table = metadata.tablePath.split('.').map((part) => driver.escape(part));
  return [
    `UPDATE ${table.join('.')} SET `,
    ...joinSql(equations(values), ', '),
    ' WHERE ',
    ...joinSql(equations(where), ' AND '),
  ];
}
