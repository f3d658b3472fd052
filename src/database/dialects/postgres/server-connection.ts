import type { Socket } from 'node:net';
import type { Client, ClientConfig, Pool } from 'pg';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import type { DialectConnections, ServerConnection } from '../../server-connection.js';
import { ignoreIdleConnectionErrors } from './idle-errors.js';
import { HAS_TAG, lockKeysOf, openTags } from './tag.js';

/** The driver's client, with the members that its types leave out. */
type DriverClient = Client & {
  readonly processID: number;
  readonly readyForQuery: boolean;
  readonly _activeQuery?: { readonly text?: string } | null;
};

const TOO_MANY_CONNECTIONS = '53300';
/** So much of a statement is compared. The server keeps 1,024 bytes of it by default. */
const COMPARED_CHARACTERS = 60;

const OWN_SESSIONS = 'pg_stat_activity WHERE usename = session_user AND datname = current_database()';
const WAITS_FOR_CLIENT = `(state LIKE 'idle%' OR coalesce(wait_event, '') IN ('ClientRead', 'ClientWrite'))`;
/** Compares a time with the present, less the milliseconds in a parameter. */
const isOlder = (column: string, parameter: string) => `${column} < now() - ${parameter} * interval '1 ms'`;

/** The connections of the `pg` driver. */
export const connections: DialectConnections = {
  isLimitReached: (error) => (error as { code?: unknown } | undefined)?.code === TOO_MANY_CONNECTIONS,

  describerFor({ driver }) {
    const described = new WeakMap<object, PostgresConnection>();
    const observedPools = new WeakSet<Pool>();
    const setIdle = (client: object, isIdle: boolean) => {
      const connection = described.get(client);
      if (connection) {
        connection.isIdleInPool = isIdle;
      }
    };
    return (obtained) => {
      const pool = (driver as PostgresDriver).master as Pool;
      if (!observedPools.has(pool)) {
        observedPools.add(pool);
        pool
          .on('acquire', (client) => setIdle(client, false))
          .on('release', (error, client) => setIdle(client, !error));
      }
      const client = (Array.isArray(obtained) ? obtained[0] : obtained) as DriverClient;
      if (!described.has(client)) {
        described.set(client, new PostgresConnection(client, pool.options));
      }
      return described.get(client)!;
    };
  },
};

/**
 * A pooler such as PgBouncer gives its clients process ids of its own making. Behind one, a session is recognised by
 * the text and the age of its statement, or by the tag of its transaction.
 */
class PostgresConnection implements ServerConnection {
  isIdleInPool = false;

  constructor(
    private readonly client: DriverClient,
    private readonly config: ClientConfig,
  ) {}

  get socket(): Socket {
    return this.client.connection.stream as Socket;
  }

  get isWaiting(): boolean {
    const { readyForQuery, _activeQuery: query } = this.client;
    // A paused cursor, or a stream of the host's, goes at the pace of its reader, and may rest for any time.
    const isStream = Boolean(query && ('read' in query || 'write' in query));
    return !readyForQuery && !isStream && !this.socket.isPaused();
  }

  openAnother() {
    const client = new (this.client.constructor as typeof Client)(this.config) as DriverClient;
    ignoreIdleConnectionErrors(client);
    const close = () => void client.end();
    return { connection: new PostgresConnection(client, this.config), ready: client.connect(), close };
  }

  async isServerWorking(observer: PostgresConnection, quietMs: number): Promise<boolean> {
    const working = `SELECT 1 FROM ${OWN_SESSIONS} AND pid <> pg_backend_pid() AND NOT ${WAITS_FOR_CLIENT}`;
    if (!(await observer.isBehindPooler())) {
      return observer.hasRows(`${working} AND pid = $1`, [this.client.processID]);
    }
    // The statement may have waited in the pooler before it began.
    const isOldEnough = `(xact_start IS NULL OR ${isOlder('xact_start', '$2')})`;
    const start = this.client._activeQuery?.text?.slice(0, COMPARED_CHARACTERS) ?? '';
    const hasText = `(state = 'disabled' OR strpos(query, $1) = 1)`;
    // Text beyond ASCII may have no form in the database's encoding.
    return observer.hasRows(`${working} AND ${hasText} AND ${isOldEnough}`, [
      start.replace(/[^\t-~].*/s, ''),
      quietMs / 4,
    ]);
  }

  async endSession(observer: PostgresConnection, ageMs: number): Promise<void> {
    const terminate = `SELECT pg_terminate_backend(pid) FROM ${OWN_SESSIONS} AND pid <> pg_backend_pid()`;
    const tag = openTags.get(this.client);
    if (!(await observer.isBehindPooler())) {
      // After a restart or a failover, a newer session may have the same id.
      const isSameSession = `pid = $1 AND ${isOlder('backend_start', '$2')}`;
      await observer.hasRows(`${terminate} AND ${isSameSession}`, [this.client.processID, ageMs]);
    } else if (tag) {
      // The owner's next transaction has the same tag. It is newer, or else it is working or waiting for a lock.
      const isSameTransaction = `${HAS_TAG} AND ${WAITS_FOR_CLIENT} AND ${isOlder('xact_start', '$4')}`;
      await observer.hasRows(`${terminate} AND ${isSameTransaction}`, [tag, ...lockKeysOf(tag), ageMs / 2]);
    }
  }

  private isBehindPooler(): Promise<boolean> {
    return this.hasRows('SELECT 1 WHERE pg_backend_pid() <> $1::bigint', [this.client.processID]);
  }

  private async hasRows(sql: string, values: unknown[]): Promise<boolean> {
    const { rows } = await this.client.query(sql, values);
    return rows.length > 0;
  }
}
