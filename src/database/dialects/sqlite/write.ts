import type { Database as Connection, Statement } from 'better-sqlite3';
import type { QueryRunner } from 'typeorm';
import { FatalError } from '../../../core/errors.js';
import { EventLoopYielder } from '../../../core/event-loop-yielder.js';
import { groupByGivenColumns, type Rows } from '../../rows.js';
import { doubleQuoted } from '../../sql-syntax.js';
import { type Sql, withPositionalPlaceholders } from '../../sql-text.js';
import { type BulkWriter, onConflictClause, type Upsert } from '../../writing.js';
import { findBrokenReference } from './broken-reference.js';
import { FOREIGN_KEY_FAILED, type InsertError } from './errors.js';
import { prepareCached, toBindableValue } from './statements.js';

/** A call into the driver costs as much as an insert, so a statement takes several rows. */
const PARAMETERS_PER_STATEMENT = 256;

/** Writes rows with prepared statements. The driver is synchronous, so the writer yields to the event loop at times. */
export class SqliteWriter implements BulkWriter {
  constructor(private readonly runner: QueryRunner) {}

  async insert(slices: Iterable<Rows>): Promise<void> {
    const yielder = new EventLoopYielder();
    let rowsBefore = 0;
    for (const rows of groupByGivenColumns(slices)) {
      await insertValues(await this.connection(), rows, '', yielder, rowsBefore);
      rowsBefore += rows.count;
    }
  }

  async upsert(rows: Rows, upsert: Upsert): Promise<void> {
    const yielder = new EventLoopYielder();
    await insertValues(await this.connection(), rows, onConflictClause(upsert), yielder, 0);
    await yielder.pause();
  }

  async runForEach<Item>(statement: Sql<(item: Item) => unknown>, items: readonly Item[]): Promise<number[]> {
    const { text, values: getters } = withPositionalPlaceholders(statement);
    const connection = await this.connection();
    const prepared = prepareCached(connection, text);
    const yielder = new EventLoopYielder();
    const counts: number[] = [];
    for (const item of items) {
      try {
        const { changes } = prepared.run(getters.map((get) => toBindableValue(get(item))));
        counts.push(changes);
      } catch (error) {
        assertOnlyStatementFailed(connection, error);
        throw error;
      }
      if (yielder.isDue) {
        await yielder.pause();
      }
    }
    return counts;
  }

  /** The writing connection, which the runner's open transaction holds. */
  private async connection(): Promise<Connection> {
    const connection = (await this.runner.connect()) as Connection;
    if (!connection.inTransaction) {
      throw new FatalError('SQLite has rolled the transaction back.');
    }
    return connection;
  }
}

/**
 * Inserts as many rows as it can in full statements, and the rest one by one.
 * @param rowsBefore How many rows of the same write came before these, for the index that an error is given.
 */
async function insertValues(
  connection: Connection,
  rows: Rows,
  conflictClause: string,
  yielder: EventLoopYielder,
  rowsBefore: number,
): Promise<void> {
  const { columns, values, count } = rows;
  const width = columns.length;
  const isNumeric = columns.map(({ kind }) => kind === 'integer' || kind === 'float' || kind === 'decimal');
  const rowsPerFullStatement = width === 0 ? 1 : Math.ceil(PARAMETERS_PER_STATEMENT / width);
  let row = 0;
  for (const rowsPerStatement of [rowsPerFullStatement, 1]) {
    if (row + rowsPerStatement > count) {
      continue;
    }
    const statement = prepareCached(connection, buildInsert(rows, rowsPerStatement, conflictClause));
    for (; row + rowsPerStatement <= count; row += rowsPerStatement) {
      const parameters = values.slice(row * width, (row + rowsPerStatement) * width);
      makeBindable(parameters, isNumeric);
      try {
        statement.run(...parameters);
      } catch (error) {
        assertOnlyStatementFailed(connection, error);
        const insertOne = prepareCached(connection, buildInsert(rows, 1, conflictClause));
        const failedRow = findFailingRow(connection, insertOne, parameters, rowsPerStatement);
        const insertError = error as InsertError;
        insertError.row = rowsBefore + row + failedRow;
        if (insertError.code === FOREIGN_KEY_FAILED) {
          insertError.foreignKey = findBrokenReference(connection, rows, parameters.slice(failedRow * width));
        }
        throw error;
      }
      if (yielder.isDue) {
        await yielder.pause();
      }
    }
  }
}

/** RAISE(ROLLBACK) and ON CONFLICT ROLLBACK take the savepoints with them, so that no record can be singled out. */
function assertOnlyStatementFailed(connection: Connection, error: unknown): void {
  const { code, message } = error as InsertError;
  if (!connection.inTransaction && String(code).startsWith('SQLITE_CONSTRAINT')) {
    const advice =
      'The table rolled back the whole chunk. Use ABORT in place of ROLLBACK to have only the record rejected.';
    throw new FatalError(`Database: ${message}. ${advice}`, { cause: error });
  }
}

function buildInsert({ table, columns }: Rows, rowCount: number, conflictClause: string): string {
  if (columns.length === 0) {
    return `INSERT INTO ${table.sql} DEFAULT VALUES`;
  }
  const names = columns.map(({ name }) => doubleQuoted(name)).join(', ');
  const tuple = `(${columns.map(() => '?').join(',')})`;
  const tuples = new Array<string>(rowCount).fill(tuple).join(',');
  return `INSERT INTO ${table.sql} (${names}) VALUES ${tuples}${conflictClause}`;
}

/** Converts, in place, the values that the driver cannot bind as they are. */
function makeBindable(parameters: unknown[], isNumeric: readonly boolean[]): void {
  for (let index = 0; index < parameters.length; index++) {
    const value = parameters[index];
    if (typeof value === 'string' || value === null) {
      continue;
    }
    if (typeof value !== 'number' || !isNumeric[index % isNumeric.length]) {
      parameters[index] = toBindableValue(value);
    }
  }
}

/** Inserts the rows of a failed statement one by one to find the bad one. The caller rolls back, so that does no harm. */
function findFailingRow(connection: Connection, insertOne: Statement, parameters: unknown[], rowCount: number): number {
  const width = parameters.length / rowCount;
  for (let row = 0; row < rowCount; row++) {
    if (!connection.inTransaction) {
      return row;
    }
    try {
      insertOne.run(parameters.slice(row * width, (row + 1) * width));
    } catch {
      return row;
    }
  }
  return 0;
}
