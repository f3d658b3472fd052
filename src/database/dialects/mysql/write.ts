import type { PoolConnection, ResultSetHeader } from 'mysql2';
import type { QueryRunner } from 'typeorm';
import { ConstraintError } from '../../../core/errors.js';
import type { DriverError } from '../../dialect-errors.js';
import type { Rows } from '../../rows.js';
import type { Sql } from '../../sql-text.js';
import type { Sequence } from '../../write-rules.js';
import type { BulkWriter, Upsert } from '../../writing.js';
import { isOtherIndexClash } from './errors.js';
import { serverOf } from './server.js';
import { connectionOf, isOwnPool, type Pins, UTC, withMode, withPinnedSession } from './session.js';
import { quote } from './syntax.js';
import { duplicateKeyClause } from './upsert.js';
import { toLiteral, withInlineValues } from './values.js';

/** Longer statements are no faster. */
const MAX_STATEMENT_LENGTH = 256 * 1024;
const MAX_BYTES_PER_CHARACTER = 3;
const PACKET_OVERHEAD_BYTES = 16;
const TIMESTAMP_TEXT = /^\d{4}-\d\d-\d\d[ T]\d/;

const IN_UTC: Pins = () => UTC;
/** Without this mode, an id of 0 is replaced by the next free one. The user's own SQL may rely on that. */
const KEEP_ZERO_ID: Pins = (current) => ({ sql_mode: withMode(current.sql_mode, 'NO_AUTO_VALUE_ON_ZERO') });

/**
 * Writes rows with INSERT statements of many rows, whose values are in the text.
 *
 * The driver writes a host's `Date` values in the zone that the host has chosen to suit its sessions. So a host's session
 * is moved to UTC only for timestamps that come as text.
 */
export class MysqlWriter implements BulkWriter {
  constructor(private readonly runner: QueryRunner) {}

  async insert(slices: Iterable<Rows>): Promise<void> {
    for (const rows of slices) {
      await this.insertPinned(rows, '');
    }
  }

  async upsert(rows: Rows, upsert: Upsert): Promise<void> {
    try {
      await this.insertPinned(rows, duplicateKeyClause(serverOf(this.runner.dataSource), rows.table, upsert));
    } catch (error) {
      if (rows.count > 1 || !isOtherIndexClash(error as DriverError)) {
        throw error;
      }
      // A plain insert meets the same clash, and its error names the index.
      await this.insertPinned(rows, '');
    }
  }

  async runForEach<Item>(statement: Sql<(item: Item) => unknown>, items: readonly Item[]): Promise<number[]> {
    const connection = await connectionOf(this.runner);
    const sqlOf = (item: Item) =>
      statement.map((piece) => (typeof piece === 'string' ? piece : { value: piece.value(item) }));
    const valuesOf = (item: Item) => sqlOf(item).map((piece) => (typeof piece === 'string' ? null : piece.value));
    const needsUtc = !isOwnPool(this.runner.dataSource) && hasOnlyTextTimestamps(items.flatMap(valuesOf));
    return withPinnedSession(this.runner, needsUtc ? IN_UTC : undefined, undefined, async () => {
      const counts: number[] = [];
      for (const item of items) {
        const [result] = await connection.promise().query<ResultSetHeader>(withInlineValues(connection, sqlOf(item)));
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

  private async insertPinned(rows: Rows, conflictClause: string): Promise<void> {
    const { runner } = this;
    const connection = await connectionOf(runner);
    const idIndex = rows.columns.findIndex(({ name }) => name === rows.table.autoIncrementColumn);
    const needsUtc = !isOwnPool(runner.dataSource) && hasTextForTimestampColumn(rows);
    await withPinnedSession(
      runner,
      needsUtc ? IN_UTC : undefined,
      hasZero(rows, idIndex) ? KEEP_ZERO_ID : undefined,
      () => insertValues(connection, rows, conflictClause, serverOf(runner.dataSource).maxPacketBytes, idIndex),
    );
  }
}

function hasOnlyTextTimestamps(values: readonly unknown[]): boolean {
  const hasText = values.some((value) => typeof value === 'string' && TIMESTAMP_TEXT.test(value));
  return hasText && !values.some((value) => value instanceof Date);
}

function hasTextForTimestampColumn({ columns, values }: Rows): boolean {
  const isTimestamp = columns.map(({ type }) => type.startsWith('timestamp'));
  if (!isTimestamp.includes(true)) {
    return false;
  }
  const timestamps = values.filter((_, index) => isTimestamp[index % columns.length]);
  return timestamps.some((value) => typeof value === 'string') && !timestamps.some((value) => value instanceof Date);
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
 * Inserts rows in as many statements as it takes to keep each within the server's packet limit.
 * @param idIndex The index of the AUTO_INCREMENT column, or -1.
 */
async function insertValues(
  connection: PoolConnection,
  { table, columns, values, count }: Rows,
  conflictClause: string,
  packetLimit: number,
  idIndex: number,
): Promise<void> {
  const prefix = `INSERT INTO ${table.sql} (${columns.map(({ name }) => quote(name)).join(', ')}) VALUES `;
  const maxTupleBytes = packetLimit - Buffer.byteLength(prefix + conflictClause) - PACKET_OVERHEAD_BYTES;
  const maxLength = Math.min(MAX_STATEMENT_LENGTH, maxTupleBytes / MAX_BYTES_PER_CHARACTER);
  const send = (tuples: string) => connection.promise().query(prefix + tuples + conflictClause);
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
      await send(tuples);
      tuples = '';
    }
    tuples += `${tuples === '' ? '' : ','}${tuple})`;
  }
  await send(tuples);
}
