import type { PoolConnection, ResultSetHeader } from 'mysql2';
import type { DataSource, QueryRunner } from 'typeorm';
import { ConstraintError } from '../../../core/errors.js';
import { describeMysql } from './catalog.js';
import { backticked as quote } from '../../table.js';
import type { Sql } from '../../sql-text.js';
import type { Bulk } from '../../writing.js';
import type { Rows } from '../../rows.js';

/** Longer statements are no faster. */
const STATEMENT_LENGTH = 256 * 1024;
const NEEDS_ESCAPE = /[\0'\\]/;

const packetLimits = new WeakMap<DataSource, number>();

export const mysqlBulk: Bulk = {
  quote,
  describe: describeMysql,

  async insert(runner, slices) {
    for (const rows of slices) await insertValues(runner, rows, '');
  },

  upsert(runner, rows, { key, columns, also }) {
    // The clause answers a clash in any unique index. One in another than the key's must not change that other row:
    // it raises an overflow instead, which `explain` knows.
    const sameKey = key
      .map(quote)
      .map((name) => `${name} <=> VALUES(${name})`)
      .join(' AND ');
    const first = quote(key[0]!);
    const guard = `${first} = IF(~0 + (NOT (${sameKey})), ${first}, ${first})`;
    const changes = [guard, ...columns.map(quote).map((name) => `${name} = VALUES(${name})`), ...also];
    return insertValues(runner, rows, ` ON DUPLICATE KEY UPDATE ${changes.join(', ')}`);
  },

  async each(runner, statement, items) {
    const connection = (await runner.connect()) as PoolConnection;
    const counts: number[] = [];
    for (const item of items) {
      const sql = statement.map((piece) => (typeof piece === 'string' ? piece : { value: piece.value(item) }));
      const [result] = await connection.promise().query<ResultSetHeader>(mysqlText(connection, sql));
      counts.push(result.affectedRows);
    }
    return counts;
  },

  textType: (use) => `${use === 'key' ? 'varchar(255)' : 'longtext'} CHARACTER SET utf8mb4 COLLATE utf8mb4_bin`,

  refusedRow: () => undefined,

  explain({ errno, message }, table) {
    if (errno === 1690 && message.includes('~0')) return { rule: 'unique', columns: [] };
    if (errno === 1062) {
      const names = [...table.uniqueKeys.keys()];
      const key = names.find((name) => message.endsWith(`'${name}'`) || message.endsWith(`.${name}'`));
      return key === undefined ? undefined : { rule: 'unique', columns: table.uniqueKeys.get(key)! };
    }
    const named = table.columns.find(({ name }) =>
      [`Column '${name}' cannot`, `column '${name}' at row`, `.${quote(name)} at row`].some((text) =>
        message.includes(text),
      ),
    );
    return named && { rule: errno === 1048 ? 'required' : 'other', columns: [named.name] };
  },
};

async function insertValues(runner: QueryRunner, { table, columns, values, count }: Rows, ending: string) {
  const connection = (await runner.connect()) as PoolConnection;
  const limit = await packetLimitOf(runner);
  const head = `INSERT INTO ${table.sql} (${columns.map(({ name }) => quote(name)).join(', ')}) VALUES `;
  const room = limit - Buffer.byteLength(head + ending) - 16;
  // A character takes three bytes at most.
  const length = Math.min(STATEMENT_LENGTH, room / 3);
  const send = (list: string) => connection.promise().query(head + list + ending);
  let list = '';
  for (let row = 0, next = 0; row < count; row++) {
    let tuple = '(';
    for (let column = 0; column < columns.length; column++) {
      tuple += (column === 0 ? '' : ',') + literal(connection, values[next++]);
    }
    if (tuple.length > length && Buffer.byteLength(tuple) > room) {
      throw new ConstraintError(`the row is larger than the database's max_allowed_packet of ${limit} bytes`);
    }
    if (list !== '' && list.length + tuple.length > length) {
      await send(list);
      list = '';
    }
    list += `${list === '' ? '' : ','}${tuple})`;
  }
  await send(list);
}

/** Values are escaped by the driver, as it does for its own `?` parameters. */
export function mysqlText(connection: PoolConnection, sql: Sql): string {
  return sql.map((piece) => (typeof piece === 'string' ? piece : literal(connection, piece.value))).join('');
}

function literal(connection: PoolConnection, value: unknown): string {
  if (typeof value === 'string' && !NEEDS_ESCAPE.test(value)) return `'${value}'`;
  if (Number.isFinite(value)) return String(value);
  return value === undefined ? 'DEFAULT' : connection.escape(mysqlValue(value));
}

/** The driver would turn an object or an array into a piece of SQL, and NaN into a column name. */
function mysqlValue(value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  return value instanceof Uint8Array
    ? Buffer.from(value.buffer, value.byteOffset, value.length)
    : JSON.stringify(value);
}

async function packetLimitOf(runner: QueryRunner): Promise<number> {
  if (!packetLimits.has(runner.dataSource)) {
    const [row] = (await runner.query('SELECT @@max_allowed_packet AS bytes')) as [{ bytes: unknown }];
    packetLimits.set(runner.dataSource, Number(row.bytes));
  }
  return packetLimits.get(runner.dataSource)!;
}
