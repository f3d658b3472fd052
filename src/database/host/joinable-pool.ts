import { EventEmitter } from 'node:events';
import { FatalError } from '../../core/errors.js';
import { translateConnectionError } from '../driver-errors.js';
import { currentScope, type JoinedConnection, type Scope, withoutScope } from './scope.js';

interface QueryConfig {
  readonly text: string;
  readonly values?: unknown[];
  readonly types?: unknown;
}

interface QueryResult {
  readonly rows: Record<string, unknown>[];
}

interface Queryable {
  query(query: string | QueryConfig, ...rest: unknown[]): Promise<QueryResult>;
}

interface PoolClient extends Queryable {
  release(error?: unknown): void;
}

/** What is used here of the `Pool` of `pg`. The host's copy of that package may be another than ours. */
interface Pool extends Queryable {
  readonly options: { readonly types?: unknown };
  connect(...callback: unknown[]): Promise<PoolClient>;
}

/**
 * Lets a `pg` pool take part in `joinTransaction`, and with it Kysely, Drizzle, Prisma or whatever else is built on the
 * pool. It must lead to the repository's database. Outside jobs it works as before.
 *
 * @example
 * const pool = joinablePool(new Pool({ connectionString }));
 * const prisma = new PrismaClient({ adapter: new PrismaPg(pool) });
 */
export function joinablePool<HostPool extends object>(hostPool: HostPool): HostPool {
  if (!('totalCount' in hostPool && 'connect' in hostPool)) {
    throw new TypeError('joinablePool takes a Pool of the package pg. It serves PostgreSQL only.');
  }
  const pool = hostPool as unknown as Pool;
  const router = new PoolRouter({
    options: pool.options,
    query: pool.query.bind(pool),
    connect: pool.connect.bind(pool),
  });
  pool.query = (...parameters) => router.query(...parameters);
  pool.connect = (...callback) => router.connect(...callback);
  return hostPool;
}

/** Sends each call of a pool either to the step's transaction or to the pool's own connections. */
class PoolRouter implements Omit<Pool, 'options'> {
  /** The data sources that are known to lead where the pool does. */
  private readonly matchingSources = new WeakSet<object>();

  constructor(private readonly pool: Pool) {}

  query(query: string | QueryConfig, ...rest: unknown[]): Promise<QueryResult> {
    const scope = currentScope();
    if (scope?.connect && scope.isOpen) {
      assertPromiseForm([query, ...rest]);
      return this.join(scope, scope.connect(scope)).then((client) => client.query(query, ...rest));
    }
    scope?.checkOutsideStatement(textOf(query));
    // The pool's own `query` calls `connect`.
    return withoutScope(() => this.pool.query(query, ...rest));
  }

  connect(...callback: unknown[]): Promise<PoolClient> {
    const scope = currentScope();
    if (scope?.connect && scope.isOpen) {
      assertPromiseForm(callback);
      return this.join(scope, scope.connect(scope));
    }
    const connecting = withoutScope(() => this.pool.connect(...callback));
    return callback.length === 0 ? connecting.then((client) => watch(client, scope)) : connecting;
  }

  private async join(scope: Scope, connection: JoinedConnection): Promise<PoolClient> {
    const { dataSource } = scope.owner.database;
    if (!this.matchingSources.has(dataSource)) {
      await this.assertSameSession(scope, connection);
      this.matchingSources.add(dataSource);
    }
    const query = async (given: string | QueryConfig, ...rest: unknown[]) => {
      assertPromiseForm([given, ...rest]);
      const config = typeof given === 'string' ? { text: given } : given;
      // The name of a prepared statement may mean another statement to another pool that joins this connection.
      const ownConfig = { types: this.pool.options.types, ...config, name: undefined };
      const result = await connection.run(config.text, async (runner) => {
        const client = (await runner.connect()) as Queryable;
        return client.query(ownConfig, ...rest);
      });
      return result ?? { command: '', rowCount: null, rows: [], fields: [] };
    };
    return Object.assign(new EventEmitter(), { query, release: () => {} });
  }

  /** On the step's connection, the pool's statements must reach the same tables with the same rights. */
  private async assertSameSession(scope: Scope, connection: JoinedConnection): Promise<void> {
    const sql = scope.owner.database.dialect.syntax.otherLibraries?.sessionQuery;
    if (sql === undefined) {
      throw new FatalError('A joinablePool can join a step only if the job repository is in its PostgreSQL database.');
    }
    const { rows } = await withoutScope(() => this.pool.query(sql)).catch((error: unknown) => {
      throw translateConnectionError(error);
    });
    const stepRows = await connection.run(sql, (runner) => runner.manager.query<QueryResult['rows']>(sql));
    for (const [setting, value] of Object.entries(rows[0]!)) {
      const stepValue = stepRows![0]![setting];
      if (value !== stepValue) {
        throw new FatalError(
          `A joinablePool cannot join the step, because its ${setting} is ${String(value)} and the job repository's is ${String(stepValue)}. Give both the same address and settings.`,
        );
      }
    }
  }
}

/** Checks the client's statements until it is released. One that was taken outside a step may be used in one later. */
function watch(client: PoolClient, scope: Scope | undefined): PoolClient {
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- Both are put back on the client, or called on it. */
  const { query, release } = client;
  client.query = (given, ...rest) => {
    (scope ?? currentScope())?.checkOutsideStatement(textOf(given));
    return query.call(client, given, ...rest);
  };
  client.release = (error) => {
    client.query = query;
    release.call(client, error);
  };
  return client;
}

function textOf(query: string | Partial<QueryConfig>): string {
  return typeof query === 'string' ? query : (query.text ?? '');
}

/** A cursor or a stream would keep the connection from the other statements of the transaction. */
function assertPromiseForm(parameters: readonly unknown[]): void {
  if (parameters.some((each) => typeof each === 'function' || (each as { submit?: unknown } | undefined)?.submit)) {
    throw new FatalError('Inside joinTransaction(), a joinablePool takes no callbacks, cursors or streams.');
  }
}
