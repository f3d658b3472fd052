import type { PoolConnection, ResultSetHeader } from 'mysql2';
import type { QueryRunner } from 'typeorm';
import { ConstraintError } from '../../../core/errors.js';
import { yieldToEventLoop } from '../../../core/interruption.js';
import { dataSourceOf } from '../../data-source-of.js';
import type { DriverError } from '../../dialect-errors.js';
import type { Rows } from '../../rows.js';
import type { Sql } from '../../sql-text.js';
import type { Sequence } from '../../write-rules.js';
import type { BulkWriter, Upsert } from '../../writing.js';
import { isOtherIndexClash } from './errors.js';
import { serverOf } from './server.js';
import { connectionOf, joinPins, type Pins, withMode, withPinnedSession } from './session.js';
import { quote } from './syntax.js';
import { duplicateKeyClause } from './upsert.js';
import { toLiteral, withInlineValues } from './values.js';
import { insertsInUtc, runsInUtc, utcPinsOf } from './zones.js';

/** Longer statements are no faster. */
const MAX_STATEMENT_LENGTH = 256 * 1024;
const MAX_BYTES_PER_CHARACTER = 3;
const PACKET_OVERHEAD_BYTES = 16;

/** Without this mode, an id of 0 is replaced by the next free one. The user's own SQL may rely on that. */
const KEEP_ZERO_ID: Pins = (current) => ({ sql_mode: withMode(current.sql_mode, 'NO_AUTO_VALUE_ON_ZERO') });

/** Writes rows with INSERT statements of many rows, whose values are in the text. */
export class MysqlWriter implements BulkWriter {
  constructor(private readonly runner: QueryRunner) {}

  insert(slices: Iterable<Rows>): Promise<void> {
    return this.insertPinned(slices, '');
  }

  async upsert(rows: Rows, upsert: Upsert): Promise<void> {
    try {
      await this.insertPinned([rows], duplicateKeyClause(serverOf(dataSourceOf(this.runner)), rows.table, upsert));
    } catch (error) {
      if (rows.count > 1 || !isOtherIndexClash(error as DriverError)) {
        throw error;
      }
      // A plain insert meets the same clash, and its error names the index.
      await this.insertPinned([rows], '');
    }
  }

  async runForEach<Item>(statement: Sql<(item: Item) => unknown>, items: readonly Item[]): Promise<number[]> {
    const connection = await connectionOf(this.runner);
    const sqlOf = (item: Item) =>
      statement.map((piece) => (typeof piece === 'string' ? piece : { value: piece.value(item) }));
    const dataSource = dataSourceOf(this.runner);
    const statements = items.map(sqlOf);
    const pins = runsInUtc(dataSource, statements) ? utcPinsOf(dataSource) : undefined;
    return withPinnedSession(this.runner, undefined, pins, async () => {
      const counts: number[] = [];
      for (const sql of statements) {
        const [result] = await connection.promise().query<ResultSetHeader>(withInlineValues(connection, sql));
        counts.push(result.affectedRows);
      }
      return counts;
    });
  }

  async advanceSequence({ sql }: Sequence, lowest: bigint, highest: bigint): Promise<boolean> {
    const connection = await connectionOf(this.runner);
    try {
      // SETVAL ignores a value that the sequence has passed, whichever way it counts.
      await connection.promise().query(`SELECT SETVAL(${sql}, ${lowest}), SETVAL(${sql}, ${highest})`);
      return true;
    } catch (error) {
      if ((error as DriverError).code === 'ER_TABLEACCESS_DENIED_ERROR') {
        return false;
      }
      throw error;
    }
  }

  /**
   * Builds the statements for each slice while the server runs those of the one before. They are sent only once those
   * have succeeded: after a deadlock the transaction is over, and a statement that was waiting would commit by itself.
   */
  private async insertPinned(slices: Iterable<Rows>, conflictClause: string): Promise<void> {
    const { runner } = this;
    const connection = await connectionOf(runner);
    const dataSource = dataSourceOf(runner);
    let running: Promise<void> | undefined;
    try {
      for (const rows of slices) {
        const idIndex = rows.columns.findIndex(({ name }) => name === rows.table.autoIncrementColumn);
        const zonePins = insertsInUtc(dataSource, rows) ? utcPinsOf(dataSource) : undefined;
        const pins = joinPins(zonePins, hasZero(rows, idIndex) ? KEEP_ZERO_ID : undefined);
        const statements = insertsOf(connection, rows, conflictClause, serverOf(dataSource).maxPacketBytes, idIndex);
        await running;
        running = withPinnedSession(runner, undefined, pins, () => runInOrder(connection, statements));
        // The pause lets the first statement go out.
        await Promise.race([running, yieldToEventLoop()]);
      }
    } finally {
      await running;
    }
  }
}

async function runInOrder(connection: PoolConnection, statements: readonly string[]): Promise<void> {
  for (const statement of statements) {
    await connection.promise().query(statement);
  }
}

function hasZero({ columns, values }: Rows, columnIndex: number): boolean {
  if (columnIndex < 0) {
    return false;
  }
  for (let index = columnIndex; index < values.length; index += columns.length) {
    const value = values[index];
    if (value === 0 || value === 0n || (typeof value === 'string' && Number(value) === 0)) {
      return true;
    }
  }
  return false;
}

/**
 * Builds as many INSERT statements as it takes to keep each within the server's packet limit.
 * @param idIndex The index of the AUTO_INCREMENT column, or -1.
 */
function insertsOf(
  connection: PoolConnection,
  { table, columns, values, count }: Rows,
  conflictClause: string,
  packetLimit: number,
  idIndex: number,
): string[] {
  const prefix = `INSERT INTO ${table.sql} (${columns.map(({ name }) => quote(name)).join(', ')}) VALUES `;
  const maxTupleBytes = packetLimit - Buffer.byteLength(prefix + conflictClause) - PACKET_OVERHEAD_BYTES;
  const maxLength = Math.min(MAX_STATEMENT_LENGTH, maxTupleBytes / MAX_BYTES_PER_CHARACTER);
  const statements: string[] = [];
  const width = columns.length;
  let tuples = '';
  for (let row = 0; row < count; row++) {
    let tuple = '(';
    for (let column = 0; column < width; column++) {
      const value = values[row * width + column];
      // Under NO_AUTO_VALUE_ON_ZERO, DEFAULT would store an id of 0, and only NULL asks for the next one.
      tuple += (column === 0 ? '' : ',') + toLiteral(connection, column === idIndex ? (value ?? null) : value);
    }
    if (tuple.length > maxLength && Buffer.byteLength(tuple) > maxTupleBytes) {
      throw new ConstraintError(`the row is larger than the database's max_allowed_packet of ${packetLimit} bytes`);
    }
    if (tuples !== '' && tuples.length + tuple.length > maxLength) {
      statements.push(prefix + tuples + conflictClause);
      tuples = '';
    }
    tuples += `${tuples === '' ? '' : ','}${tuple})`;
  }
  return [...statements, prefix + tuples + conflictClause];
}
