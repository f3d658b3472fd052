import type { DataSource, QueryRunner } from 'typeorm';
import { runDetached } from './detached.js';
import { currentScope, type JoinedConnection, type Scope, type ScopeOwner, withoutScope } from './scope.js';

const OTHER_DATABASE_REMEDY = 'For another database, use a SQL writer or sqlTasklet with the option dataSource.';

const sharedDataSources = new WeakSet<DataSource>();
const unwatchedRunners = new WeakSet<QueryRunner>();
const joinedConnections = new WeakMap<QueryRunner, JoinedConnection>();

/**
 * Makes a host's data source notice the scope that it is called in. Repositories, managers and the libraries built on
 * them all get their connections from `createQueryRunner`. Outside a scope nothing changes. It is idempotent.
 */
export function shareDataSource(dataSource: DataSource): void {
  if (sharedDataSources.has(dataSource)) {
    return;
  }
  sharedDataSources.add(dataSource);
  const createQueryRunner = dataSource.createQueryRunner.bind(dataSource);
  dataSource.createQueryRunner = (mode) => {
    const runner = createQueryRunner(mode);
    const scope = currentScope();
    if (scope?.connect && scope.isOpen && scope.owner.database.dataSource === dataSource) {
      redirect(runner, scope.connect(scope));
    } else {
      watch(runner, dataSource, scope);
    }
    return runner;
  };
}

/** Makes a query runner that never joins a step's transaction, and whose writes cause no warning. */
export function createOwnRunner(dataSource: DataSource): QueryRunner {
  const runner = withoutScope(() => dataSource.createQueryRunner());
  unwatchedRunners.add(runner);
  return runner;
}

/** The step's query runner, if this one was made inside `joinTransaction` and only passes its statements on. */
export function stepRunnerBehind(runner: QueryRunner): Promise<QueryRunner> | undefined {
  return joinedConnections.get(runner)?.runner();
}

/** Runs Chunkwise's own statements, which must be part of no transaction that the calling code is in. */
export function asOwnWork<T>({ dataSource, dialect }: ScopeOwner['database'], work: () => Promise<T>): Promise<T> {
  // Within its transactions, typeorm-transactional replaces the data source's manager.
  const { queryRunner } = dataSource.manager;
  if (!queryRunner) {
    return withoutScope(work);
  }
  const openRunner = currentScope()?.owner.openRunner ?? queryRunner;
  // Where the caller's transaction holds the only write lock, the dialect must know that the work would wait for it.
  return runDetached(() => dialect.runInTransactionScope?.({ openRunner }, work) ?? work());
}

/** The runner never takes a connection from the pool. It still counts its own transactions, and tells subscribers. */
function redirect(runner: QueryRunner, connection: JoinedConnection): void {
  joinedConnections.set(runner, connection);
  const query = (sql: string, ...rest: []) => connection.run(sql, (stepRunner) => stepRunner.query(sql, ...rest));
  runner.query = query as typeof runner.query;
  runner.connect = async (): Promise<unknown> => (await connection.runner()).connect();
}

/** A runner that was made outside a step may be used in one later, as when a transaction surrounds the whole run. */
function watch(runner: QueryRunner, dataSource: DataSource, scopeOfCreation: Scope | undefined): void {
  const query = runner.query.bind(runner);
  const watchedQuery = async (sql: string, ...rest: []): Promise<unknown> => {
    const scope = unwatchedRunners.has(runner) ? undefined : (scopeOfCreation ?? currentScope());
    const isOfStep = scope?.owner.database.dataSource === dataSource;
    scope?.checkOutsideStatement(sql, isOfStep ? undefined : OTHER_DATABASE_REMEDY);
    return query(sql, ...rest);
  };
  runner.query = watchedQuery as typeof query;
}
