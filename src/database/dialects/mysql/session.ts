import type { Pool, PoolConnection } from 'mysql2';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { dataSourceOf } from '../../data-source-of.js';
import { withQueryRunner } from '../../query-runners.js';

/*
 * Pins the session variables that would change what is read or stored. A connection of our own pool is set once. A
 * host's connection is set only while we use it, and then gets its values back.
 */

const VARIABLES = [
  'sql_mode',
  'time_zone',
  'autocommit',
  'completion_type',
  'sql_select_limit',
  'sql_auto_is_null',
  'max_sort_length',
  'sort_buffer_size',
  'lc_messages',
  'default_storage_engine',
  'character_set_client',
  'character_set_results',
  'character_set_connection',
  'collation_connection',
] as const;

/** The values of session variables, as text. */
export type Session = Record<(typeof VARIABLES)[number], string | null>;
/** Gives the values that some variables should have, in view of those that they have now. */
export type Pins = (current: Session) => Partial<Session>;
/** Gives a connection its former values back. It never throws. */
export type Restore = () => Promise<void>;

/** How many bytes of a value the server sorts by, at least. */
export const SORT_BYTES = 4096;
const CHARSET = 'utf8mb4';
const NO_ROW_LIMIT = '18446744073709551615';
/**
 * The modes that change a value, or refuse one that a table can hold. The modes that only change how SQL is written,
 * such as ANSI_QUOTES, stay as they are, since the user's SQL may rely on them.
 */
const UNWANTED_MODES = new Set([
  'ALLOW_INVALID_DATES',
  'EMPTY_STRING_IS_NULL',
  'NO_BACKSLASH_ESCAPES',
  'NO_ZERO_DATE',
  'NO_ZERO_IN_DATE',
  'PAD_CHAR_TO_FULL_LENGTH',
  'TIME_ROUND_FRACTIONAL',
  'TIME_TRUNCATE_FRACTIONAL',
  // It stands for several modes, which are also listed one by one.
  'TRADITIONAL',
]);

/** For each of our own pools, the function that pins a connection unless that has been done. */
const ownPools = new WeakMap<DataSource, (connection: PoolConnection) => Promise<unknown>>();

/** What every statement of ours relies on. */
export const BASE_PINS: Pins = (current) => ({
  sql_mode: withMode(current.sql_mode, 'STRICT_TRANS_TABLES'),
  autocommit: '1',
  completion_type: 'NO_CHAIN',
  sql_select_limit: NO_ROW_LIMIT,
  sql_auto_is_null: '0',
  max_sort_length: atLeast(current.max_sort_length, SORT_BYTES),
  // The column that a reject names is taken from the server's message.
  lc_messages: 'en_US',
  character_set_client: CHARSET,
  character_set_results: CHARSET,
  character_set_connection: CHARSET,
});

/** Makes one of two sets of pins, either of which may be absent. */
export function joinPins(first: Pins | undefined, second: Pins | undefined): Pins | undefined {
  return first && second ? (current) => ({ ...first(current), ...second(current) }) : (first ?? second);
}

/** Adds a mode to an `sql_mode`, and takes the unwanted ones out. */
export function withMode(sqlMode: string | null, mode: string): string {
  const modes = (sqlMode ?? '').split(',').filter((each) => each !== '' && !UNWANTED_MODES.has(each));
  return [...new Set([...modes, mode])].join(',');
}

/** Raises a size to a minimum. */
export function atLeast(size: string | null, minimum: number): string | null {
  return Number(size) >= minimum ? size : String(minimum);
}

/** Whether the pool was made from an address, and so is pinned for good. */
export function isOwnPool(dataSource: DataSource): boolean {
  return ownPools.has(dataSource);
}

/**
 * Pins every connection of a pool that no host uses.
 * @param collation The collation of literals. By default the server's for utf8mb4, which views mostly have too.
 */
export async function pinOwnPool(dataSource: DataSource, pool: Pool, collation: string | undefined): Promise<void> {
  const current = await withQueryRunner(dataSource, async (runner) => readSession(await connectionOf(runner)));
  const names = collation ? `NAMES ${CHARSET} COLLATE ${collation}` : `NAMES ${CHARSET}`;
  const statement = `SET ${toAssignments(BASE_PINS(current))}, ${names}`;
  const pinnings = new WeakMap<PoolConnection, Promise<unknown>>();
  const pinOnce = (connection: PoolConnection) => {
    if (!pinnings.has(connection)) {
      pinnings.set(connection, connection.promise().query(statement));
    }
    return pinnings.get(connection)!;
  };
  // A connection runs its statements in order, so this one comes before any of the caller's.
  pool.on('acquire', (connection) => {
    if (!pinnings.has(connection)) {
      pinOnce(connection).catch(() => connection.destroy());
    }
  });
  ownPools.set(dataSource, pinOnce);
}

/**
 * Pins the runner's connection until the result is called.
 * @param hostPins What only a host's connection needs, because our own have it already.
 * @param pins What any connection needs.
 */
export async function pinSession(runner: QueryRunner, hostPins: Pins | undefined, pins?: Pins): Promise<Restore> {
  const connection = await connectionOf(runner);
  const pinOnce = ownPools.get(dataSourceOf(runner));
  await pinOnce?.(connection);
  const neededHostPins = pinOnce ? undefined : hostPins;
  if (!neededHostPins && !pins) {
    return () => Promise.resolve();
  }
  const current = await readSession(connection);
  return changeSession(connection, current, { ...neededHostPins?.(current), ...pins?.(current) });
}

/** Runs `work` between `pinSession` and its restoring. */
export async function withPinnedSession<T>(
  runner: QueryRunner,
  hostPins: Pins | undefined,
  pins: Pins | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const restore = await pinSession(runner, hostPins, pins);
  try {
    return await work();
  } finally {
    await restore();
  }
}

/** Runs TypeORM's queries on a pinned connection: the manager's own if it has one, and else one from the pool. */
export function withPinnedManager<T>(manager: EntityManager, work: (pinned: EntityManager) => Promise<T>): Promise<T> {
  const runPinned = (runner: QueryRunner) =>
    withPinnedSession(runner, BASE_PINS, undefined, () => work(runner.manager));
  return manager.queryRunner ? runPinned(manager.queryRunner) : withQueryRunner(dataSourceOf(manager), runPinned);
}

/** The driver's connection behind a runner. */
export function connectionOf(runner: QueryRunner): Promise<PoolConnection> {
  return runner.connect() as Promise<PoolConnection>;
}

/** Asks a connection for the values that its variables have now. */
export async function readSession(connection: PoolConnection): Promise<Session> {
  // Adding 0 gives a switch as a number, where MariaDB would print some as words.
  const isSwitch = (name: string) => name === 'autocommit' || name === 'sql_auto_is_null';
  const list = VARIABLES.map((name) => `@@SESSION.${name}${isSwitch(name) ? ' + 0' : ''}`).join(', ');
  const [rows] = await connection
    .promise()
    .query({ sql: `SELECT ${list} LIMIT 1`, rowsAsArray: true, nestTables: false, typeCast: false });
  const [values] = rows as unknown as [(Buffer | null)[]];
  return Object.fromEntries(VARIABLES.map((name, index) => [name, values[index]?.toString() ?? null])) as Session;
}

async function changeSession(connection: PoolConnection, current: Session, wanted: Partial<Session>): Promise<Restore> {
  const changed = VARIABLES.filter((name) => wanted[name] !== undefined && wanted[name] !== current[name]);
  if (changed.length === 0) {
    return () => Promise.resolve();
  }
  const pick = (session: Partial<Session>) => Object.fromEntries(changed.map((name) => [name, session[name]]));
  await connection.promise().query(`SET ${toAssignments(pick(wanted))}`);
  // Setting the connection's character set also sets its collation.
  const former = { ...pick(current), collation_connection: current.collation_connection };
  return async () => {
    try {
      await connection.promise().query(`SET ${toAssignments(former)}`);
    } catch {
      // It must not go back to the pool with our values.
      connection.destroy();
    }
  };
}

/** The values are ours or the server's own, and hold no character that would need an escape. */
function toAssignments(values: Partial<Session>): string {
  const toLiteral = (value: string | null) => (value === null || /^\d+$/.test(value) ? value : `'${value}'`);
  return Object.entries(values)
    .map(([name, value]) => `@@SESSION.${name} = ${toLiteral(value)}`)
    .join(', ');
}
