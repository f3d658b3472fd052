import type { Database as Connection, Statement } from 'better-sqlite3';
import type { QueryRunner } from 'typeorm';
import { FatalError } from '../../../core/errors.js';
import { describeSqlite } from './catalog.js';
import { doubleQuoted as quote } from '../../table.js';
import { positional } from '../../sql-text.js';
import { type Bulk, onConflict } from '../../writing.js';
import { EventLoopYielder } from '../../../core/event-loop-yielder.js';
import { completeRuns, type Rows } from '../../rows.js';

/** A call into the driver costs as much as an insert, so a statement takes several rows. */
const PARAMETERS_PER_STATEMENT = 256;
const CACHED_STATEMENTS = 100;

const caches = new WeakMap<Connection, Map<string, Statement>>();

export const sqliteBulk: Bulk = {
  quote,
  describe: describeSqlite,

  async insert(runner, slices) {
    const pace = new EventLoopYielder();
    let offset = 0;
    for (const run of completeRuns(slices)) {
      await insertValues(runner, run, '', pace, offset);
      offset += run.count;
    }
  },

  async upsert(runner, rows, change) {
    const pace = new EventLoopYielder();
    await insertValues(runner, rows, onConflict(change, quote), pace);
    await pace.pause();
  },

  async each(runner, statement, items) {
    const { text, values } = positional(statement);
    const compiled = prepared(await connectionOf(runner), text);
    const pace = new EventLoopYielder();
    const counts: number[] = [];
    for (const item of items) {
      counts.push(compiled.run(values.map((get) => sqliteValue(get(item)))).changes);
      if (pace.isDue) await pace.pause();
    }
    return counts;
  },

  textType: () => 'text',

  refusedRow: (error) => (error as { row?: number }).row,

  explain({ message }, table) {
    const [, rule, list] = /^(UNIQUE|NOT NULL) constraint failed: (.*)$/s.exec(message) ?? [];
    const candidates = rule === 'UNIQUE' ? [...table.uniqueKeys.values()] : table.columns.map(({ name }) => [name]);
    const columns = candidates.find((names) => names.map((name) => `${table.name}.${name}`).join(', ') === list);
    return columns && { rule: rule === 'UNIQUE' ? 'unique' : 'required', columns };
  },
};

async function insertValues(
  runner: QueryRunner,
  rows: Rows,
  ending: string,
  pace: EventLoopYielder,
  offset = 0,
): Promise<void> {
  const { table, columns, values, count } = rows;
  const connection = await connectionOf(runner);
  const width = columns.length;
  const statementFor = (size: number) => {
    if (width === 0) return prepared(connection, `INSERT INTO ${table.sql} DEFAULT VALUES`);
    const list = `,(${',?'.repeat(width).slice(1)})`.repeat(size).slice(1);
    const names = columns.map(({ name }) => quote(name)).join(', ');
    return prepared(connection, `INSERT INTO ${table.sql} (${names}) VALUES ${list}${ending}`);
  };
  const isNumeric = columns.map(({ kind }) => kind === 'integer' || kind === 'float' || kind === 'decimal');
  let row = 0;
  for (const size of [width === 0 ? 1 : Math.ceil(PARAMETERS_PER_STATEMENT / width), 1]) {
    if (row + size > count) continue;
    const statement = statementFor(size);
    for (; row + size <= count; row += size) {
      const parameters = values.slice(row * width, (row + size) * width);
      for (let index = 0; index < parameters.length; index++) {
        const value = parameters[index];
        if (typeof value === 'string' || value === null) continue;
        if (typeof value !== 'number' || !isNumeric[index % width]) parameters[index] = sqliteValue(value);
      }
      try {
        statement.run(...parameters);
      } catch (error) {
        const single = statementFor(1);
        // The caller rolls back, so trying the rows one by one to find the bad one does no harm.
        const bad = Array.from({ length: size }).findIndex(
          (_, index) =>
            !connection.inTransaction || fails(() => single.run(parameters.slice(index * width, (index + 1) * width))),
        );
        throw Object.assign(error as Error, { row: offset + row + Math.max(bad, 0) });
      }
      if (pace.isDue) await pace.pause();
    }
  }
}

function fails(work: () => unknown): boolean {
  try {
    work();
    return false;
  } catch {
    return true;
  }
}

/** The writing connection, which the runner's open transaction holds. */
async function connectionOf(runner: QueryRunner): Promise<Connection> {
  const connection = (await runner.connect()) as Connection;
  if (!connection.inTransaction) throw new FatalError('SQLite has rolled the transaction back.');
  return connection;
}

export function prepared(connection: Connection, sql: string): Statement {
  let cache = caches.get(connection);
  if (!cache || cache.size > CACHED_STATEMENTS) caches.set(connection, (cache = new Map<string, Statement>()));
  let statement = cache.get(sql);
  if (!statement) cache.set(sql, (statement = connection.prepare(sql)));
  return statement;
}

/** The driver binds every number as a float, which a text column would store as "5.0". */
export function sqliteValue(value: unknown): unknown {
  if (typeof value === 'boolean' || Number.isSafeInteger(value)) return BigInt(value as number);
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  return value instanceof Date ? value.toISOString().slice(0, -1).replace('T', ' ') : JSON.stringify(value);
}
