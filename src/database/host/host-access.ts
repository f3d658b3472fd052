import type { QueryRunner } from 'typeorm';
import { FatalError } from '../../core/errors.js';
import type { RunnerHolder } from '../dialect.js';
import { commitsImplicitly, type Lender, Loan, refuseEnding } from './loan.js';
import { currentScope, Scope, type ScopeOwner } from './scope.js';
import { describeStatement, endsTransaction } from './statements.js';

/** The work of a transaction, or of one of its savepoints. */
interface Level {
  readonly scope: Scope;
  readonly isSavepoint: boolean;
  /** Is made when the host's code first asks for the connection at this level. */
  loan?: Loan;
}

/**
 * Lets the host's code use a step's transaction, and keeps that code from ending it or writing to it too late. It sends
 * no statement unless such code asks for the connection.
 */
export class HostAccess implements Lender {
  failure: Error | undefined;
  warn: (message: string) => void = ignoreWarning;
  private readonly levels: Level[] = [];
  /** Is set once the host's code has had the connection. */
  private isRunnerGuarded = false;
  private isJoinExpected = false;

  constructor(
    readonly database: ScopeOwner['database'],
    private readonly transaction: RunnerHolder & { runner(): Promise<QueryRunner> },
  ) {}

  /** Runs work that may call the host's code. When this settles, that code has no statement left on the connection. */
  async around<T>(work: () => Promise<T>, { isSavepoint = false } = {}): Promise<T> {
    const level: Level = { scope: new Scope(this, this.levels.at(-1)?.scope), isSavepoint };
    this.levels.push(level);
    try {
      const result = await level.scope.run(work).catch(async (error: unknown) => {
        await level.loan?.abort(error);
        throw this.failure ?? error;
      });
      await level.loan?.complete();
      if (this.failure) {
        throw this.failure;
      }
      return result;
    } finally {
      this.levels.pop();
      if (this.levels.length === 0) {
        this.warnIfNothingJoined();
      }
    }
  }

  /** Gives the transaction's own query runner to the host's code. */
  async lendRunner(): Promise<QueryRunner> {
    this.assertCallerIsNotRolledBack();
    const level = this.levels.at(-1);
    return level ? this.loanAt(level).runner() : this.runner();
  }

  /** Runs `work` in a scope in which the host's data source and pools hand out joined connections. */
  async join<T>(work: () => T | PromiseLike<T>): Promise<T> {
    this.assertCallerIsNotRolledBack();
    const level = this.levels.at(-1);
    if (!level) {
      return this.around(() => this.join(work));
    }
    const loan = this.loanAt(level);
    const joinScope = new Scope(this, level.scope, (scope) => loan.connect(scope));
    const result = await joinScope.run(work);
    // A warning about the very statement says more than that nothing joined.
    this.isJoinExpected ||= !joinScope.hasWarnedOfWrite;
    return result;
  }

  get openRunner(): QueryRunner | undefined {
    return this.transaction.openRunner;
  }

  async runner(): Promise<QueryRunner> {
    const runner = await this.transaction.runner();
    if (!this.isRunnerGuarded) {
      this.isRunnerGuarded = true;
      const query = runner.query.bind(runner);
      const guardedQuery = async (sql: string, ...rest: []): Promise<unknown> => {
        this.checkStatement(sql);
        return query(sql, ...rest);
      };
      runner.query = guardedQuery as typeof query;
    }
    return runner;
  }

  /**
   * Chunkwise cannot see a write on a connection that it was not given, only that no statement came to its own. It looks
   * at the whole transaction, because one call among several may well have nothing to send.
   */
  private warnIfNothingJoined(): void {
    if (!this.isJoinExpected || this.isRunnerGuarded) {
      return;
    }
    const remedy = this.database.dialect.syntax.otherLibraries
      ? 'Give your DataSource to BatchModule, or use joinablePool().'
      : 'Give your DataSource to BatchModule. Kysely, Drizzle and Prisma cannot join on this database: use TypeORM or a SQL writer, or make their writes idempotent.';
    this.warn(
      `Nothing joined the transaction in joinTransaction(). If its code wrote to a database, a retry or a crash repeats those writes. ${remedy}`,
    );
  }

  private loanAt(level: Level): Loan {
    level.loan ??= new Loan(this, this.levels.length);
    return level.loan;
  }

  /** When one of several concurrent writes fails, the others go on. They must not end up in the step's next try. */
  private assertCallerIsNotRolledBack(): void {
    if (currentScope()?.hasFailed) {
      throw new FatalError('The write that this code is part of has been rolled back. Was it not awaited?');
    }
  }

  /** Outside all levels the statement is the step's own, such as its commit. */
  private checkStatement(sql: string): void {
    const level = this.levels.at(-1);
    if (!level) {
      return;
    }
    if (endsTransaction(sql)) {
      throw refuseEnding(this, sql);
    }
    if (!commitsImplicitly(this, sql)) {
      return;
    }
    if (level.isSavepoint) {
      throw refuseEnding(this, sql);
    }
    // A tasklet may run DDL, as sqlTasklet may.
    level.loan?.expectNoMarker();
    this.warn(`${describeStatement(sql)} committed the step's transaction early, so a crash can repeat its writes.`);
  }
}

function ignoreWarning(): void {}
