import { type EntityManager, QueryResult } from 'typeorm';
import { ConstraintError } from '../../core/errors.js';
import { dataSourceOf } from '../data-source-of.js';
import { Database } from '../database.js';
import type { OtherLibrariesSyntax } from '../sql-syntax.js';
import { translateHostError } from './host-errors.js';
import { createOwnRunner, stepRunnerBehind } from './shared-data-source.js';

/**
 * An open transaction of the host: its TypeORM manager or, on PostgreSQL, a template tag that runs a query in it.
 *
 * @example
 * const ofKysely: HostTransaction = (...query) => sql(...query).execute(trx);
 * const ofDrizzle: HostTransaction = (...query) => tx.execute(sql(...query));
 * const ofPrisma: HostTransaction = (...query) => tx.$queryRaw(...query);
 */
export type HostTransaction =
  EntityManager | ((strings: TemplateStringsArray, ...values: unknown[]) => PromiseLike<unknown>);

type Rows = Record<string, unknown>[];
type SendQuery = (sql: string, values?: unknown[]) => Promise<Rows>;
type QueryTag = Exclude<HostTransaction, EntityManager>;

const NOT_OPEN =
  'The transaction that was given to launch() is not open. Give it the manager or the client of an open transaction.';

/**
 * The repository's database as seen from inside a transaction of the host. Reads go through that transaction too: they
 * must see its writes, and callers that each waited for a second connection would use up the pool.
 *
 * It sets no savepoint, whose rollback could take along what the host writes at the same time. Instead, a taken key
 * leaves the transaction usable, and the writer removes its own rows.
 */
export class CallerTransaction extends Database {
  /** @param hasEnded True only if the transaction is certainly over, and other connections see what it committed. */
  private constructor(
    { dataSource, dialect }: Database,
    private readonly manager: EntityManager,
    readonly hasEnded: () => Promise<boolean>,
  ) {
    super(dataSource, dialect);
  }

  /** Throws unless the transaction is open, and can reach the repository. */
  static async join(database: Database, transaction: HostTransaction): Promise<CallerTransaction> {
    return typeof transaction === 'function'
      ? CallerTransaction.joinByTag(database, transaction)
      : CallerTransaction.joinByManager(database, transaction);
  }

  override async use<T>(work: (manager: EntityManager) => Promise<T>): Promise<T> {
    try {
      return await work(this.manager);
    } catch (error) {
      throw translateHostError(error);
    }
  }

  private static async joinByManager(database: Database, manager: EntityManager): Promise<CallerTransaction> {
    const runner = manager?.queryRunner;
    // Inside joinTransaction, the runner's own transaction is only a savepoint of the step's.
    const outermost = runner && ((await stepRunnerBehind(runner)) ?? runner);
    if (!runner || !outermost?.isTransactionActive) {
      throw new TypeError(NOT_OPEN);
    }
    if (dataSourceOf(manager) !== database.dataSource) {
      throw new TypeError('launch() can join only a transaction of the DataSource that was given to BatchModule.');
    }
    const send: SendQuery = async (sql, values) => {
      const result = await runner.query(sql, values, true);
      return result.records as Rows;
    };
    const syntax = database.dialect.syntax.otherLibraries;
    // After a commit whose response was lost, the runner still counts as active.
    const hasEnded = () => Promise.resolve(!outermost.isTransactionActive);
    return new CallerTransaction(database, syntax ? managerOver(send, database, syntax) : manager, hasEnded);
  }

  private static async joinByTag(database: Database, tag: QueryTag): Promise<CallerTransaction> {
    const syntax = database.dialect.syntax.otherLibraries;
    if (!syntax) {
      throw new TypeError('launch() takes a function as its transaction only on PostgreSQL. Give it an EntityManager.');
    }
    const send: SendQuery = (sql, values = []) => sendThroughTag(tag, sql, values, syntax);
    // Outside a transaction, each statement has an id of its own.
    const [first] = await send(syntax.transactionIdQuery);
    const [second] = await send(syntax.transactionIdQuery);
    if (first!.id !== second!.id) {
      throw new TypeError(NOT_OPEN);
    }
    const hasEnded = async () => {
      const rows = await database.use((manager) => manager.query<Rows>(syntax.endedTransactionQuery, [first!.id]));
      return rows.length > 0;
    };
    return new CallerTransaction(database, managerOver(send, database, syntax), hasEnded);
  }
}

/** Makes a manager whose statements all go to `send`. An insert of a taken key throws, but fails no statement. */
function managerOver(send: SendQuery, { dataSource }: Database, syntax: OtherLibrariesSyntax): EntityManager {
  const runner = createOwnRunner(dataSource);
  const query = async (sql: string, values?: unknown[], isStructured?: boolean) => {
    const isInsert = sql.startsWith('INSERT');
    const conflictClause = isInsert ? syntax.ignoreConflictClause : '';
    const returningClause = sql.trimStart().startsWith('SELECT') ? '' : syntax.returningClause;
    const rows = await send(`${sql} ${conflictClause} ${returningClause}`, values);
    if (isInsert && rows.length === 0) {
      throw new ConstraintError([{ field: null, message: 'The key is taken.' }]);
    }
    return isStructured ? Object.assign(new QueryResult(), { raw: rows, records: rows, affected: rows.length }) : rows;
  };
  runner.query = query as typeof runner.query;
  return runner.manager;
}

async function sendThroughTag(tag: QueryTag, sql: string, values: unknown[], syntax: OtherLibrariesSyntax) {
  // The pieces are text and the number of a placeholder, by turns.
  const pieces = sql.split(syntax.placeholder);
  const strings = pieces.filter((_, index) => index % 2 === 0);
  const numbers = pieces.filter((_, index) => index % 2 === 1);
  const template = Object.assign(strings, { raw: [...strings] });
  const result = await tag(template, ...numbers.map((number) => values[Number(number) - 1]));
  const rows: unknown = Array.isArray(result) ? result : (result as { rows?: unknown } | null)?.rows;
  if (!Array.isArray(rows)) {
    throw new TypeError("The function that was given to launch() as its transaction must resolve to the query's rows.");
  }
  return rows as Rows;
}
