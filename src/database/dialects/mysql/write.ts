import type { PoolConnection, ResultSetHeader } from 'mysql2';
import type { DataSource, QueryRunner } from 'typeorm';
import { ConstraintError } from '../../../core/errors.js';
import type { Rows } from '../../rows.js';
import type { Sql } from '../../sql-text.js';
import type { BulkWriter, Upsert } from '../../writing.js';
import { quote } from './syntax.js';
import { toLiteral, withInlineValues } from './values.js';

/** Longer statements are no faster. */
const MAX_STATEMENT_LENGTH = 256 * 1024;
const MAX_BYTES_PER_CHARACTER = 3;
const PACKET_OVERHEAD_BYTES = 16;

/** Caches each server's `max_allowed_packet`. */
const packetLimits = new WeakMap<DataSource, number>();

/** Writes rows with INSERT statements of many rows, whose values are in the text. */
export class MysqlWriter implements BulkWriter {
  constructor(private readonly runner: QueryRunner) {}

  async insert(slices: Iterable<Rows>): Promise<void> {
    for (const rows of slices) {
      await insertValues(this.runner, rows, '');
    }
  }

  upsert(rows: Rows, { key, columns, extraAssignments }: Upsert): Promise<void> {
    // ON DUPLICATE KEY UPDATE applies to a clash in any unique index. A clash in another index than the key's must not
    // change that other row, so the first assignment then raises an overflow, which `findViolation` recognises.
    const keyNames = key.map(quote);
    const isSameKey = keyNames.map((name) => `${name} <=> VALUES(${name})`).join(' AND ');
    const first = keyNames[0]!;
    const guard = `${first} = IF(~0 + (NOT (${isSameKey})), ${first}, ${first})`;
    const columnAssignments = columns.map(quote).map((name) => `${name} = VALUES(${name})`);
    const assignments = [guard, ...columnAssignments, ...extraAssignments];
    return insertValues(this.runner, rows, ` ON DUPLICATE KEY UPDATE ${assignments.join(', ')}`);
  }

  async runForEach<Item>(statement: Sql<(item: Item) => unknown>, items: readonly Item[]): Promise<number[]> {
    const connection = (await this.runner.connect()) as PoolConnection;
    const counts: number[] = [];
    for (const item of items) {
      const sql = statement.map((piece) => (typeof piece === 'string' ? piece : { value: piece.value(item) }));
      const [result] = await connection.promise().query<ResultSetHeader>(withInlineValues(connection, sql));
      counts.push(result.affectedRows);
    }
    return counts;
  }
}

/** Inserts rows in as many statements as it takes to keep each within the server's packet limit. */
async function insertValues(runner: QueryRunner, rows: Rows, conflictClause: string): Promise<void> {
  const { table, columns, values, count } = rows;
  const connection = (await runner.connect()) as PoolConnection;
  const packetLimit = await packetLimitOf(runner);
  const prefix = `INSERT INTO ${table.sql} (${columns.map(({ name }) => quote(name)).join(', ')}) VALUES `;
  const maxTupleBytes = packetLimit - Buffer.byteLength(prefix + conflictClause) - PACKET_OVERHEAD_BYTES;
  const maxLength = Math.min(MAX_STATEMENT_LENGTH, maxTupleBytes / MAX_BYTES_PER_CHARACTER);
  const send = (tuples: string) => connection.promise().query(prefix + tuples + conflictClause);
  const width = columns.length;
  let tuples = '';
  for (let row = 0; row < count; row++) {
    let tuple = '(';
    for (let column = 0; column < width; column++) {
      tuple += (column === 0 ? '' : ',') + toLiteral(connection, values[row * width + column]);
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

async function packetLimitOf(runner: QueryRunner): Promise<number> {
  if (!packetLimits.has(runner.dataSource)) {
    const [row] = (await runner.query('SELECT @@max_allowed_packet AS bytes')) as [{ bytes: unknown }];
    packetLimits.set(runner.dataSource, Number(row.bytes));
  }
  return packetLimits.get(runner.dataSource)!;
}
