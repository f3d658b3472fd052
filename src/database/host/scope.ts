import { AsyncLocalStorage } from 'node:async_hooks';
import type { DataSource, QueryRunner } from 'typeorm';
import { FatalError } from '../../core/errors.js';
import type { Dialect, RunnerHolder } from '../dialect.js';
import { describeStatement, isWrite } from './statements.js';

/** The step's transaction that a scope is part of. */
export interface ScopeOwner extends RunnerHolder {
  readonly database: { readonly dataSource: DataSource; readonly dialect: Dialect };
  /** Adds a warning to the execution. */
  warn(message: string): void;
}

/** What the host's code takes for a connection of its own. Its statements run in the step's transaction. */
export interface JoinedConnection {
  /** Gives the step's query runner, for a use that is no statement. */
  runner(): Promise<QueryRunner>;
  /** Has `send` run the statement. One that controls a transaction is carried out with savepoints, and gives nothing. */
  run<T>(sql: string, send: (runner: QueryRunner) => Promise<T>): Promise<T | undefined>;
}

/** What the warning about a write outside the transaction recommends. */
const JOIN_REMEDY = 'Wrap the call in joinTransaction(context, () => …).';
const OPEN_INSIDE_REMEDY = 'Its connection or transaction was opened before joinTransaction(): open it inside.';

const storage = new AsyncLocalStorage<Scope | undefined>();

/**
 * A stretch of a step's transaction in which the host's code may run: all of its work, one savepoint, or one call of
 * `joinTransaction`. Code that was started in a scope still finds that scope after it has ended.
 */
export class Scope {
  /** Whether a write in this scope has been reported for running outside the transaction. */
  hasWarnedOfWrite = false;
  private state: 'open' | 'completed' | 'failed' = 'open';

  /** @param connect Is given for a scope in which the host's code joins the transaction. */
  constructor(
    readonly owner: ScopeOwner,
    private readonly outer: Scope | undefined,
    readonly connect?: (scope: Scope) => JoinedConnection,
  ) {}

  get isOpen(): boolean {
    return this.state === 'open' && (this.outer?.isOpen ?? true);
  }

  get hasFailed(): boolean {
    return this.state === 'failed' || (this.outer?.hasFailed ?? false);
  }

  /** Runs `work` in this scope, and then ends the scope. */
  async run<T>(work: () => T | PromiseLike<T>): Promise<T> {
    try {
      // The queries of Prisma and Drizzle start only when they are awaited, so that has to happen inside the scope.
      const result = await storage.run(this, async () => await work());
      this.state = 'completed';
      return result;
    } catch (error) {
      this.state = 'failed';
      throw error;
    }
  }

  /** Checks a statement that was made in this scope, but is about to run on a connection outside the transaction. */
  checkOutsideStatement(sql: string, remedy = this.connect ? OPEN_INSIDE_REMEDY : JOIN_REMEDY): void {
    if (this.connect && !this.isOpen && (this.hasFailed || isWrite(sql))) {
      throw this.refuseLateStatement(sql);
    }
    if (this.isOpen && isWrite(sql)) {
      this.hasWarnedOfWrite = true;
      this.owner.warn(
        `${describeStatement(sql)} ran outside the step's transaction, so a retry or a crash repeats it. ${remedy} If it is meant to commit by itself, wrap it in outsideTransaction().`,
      );
    }
  }

  /** Gives the error for a statement that comes after the scope's end. The step cannot throw it, and so warns. */
  refuseLateStatement(sql: string): FatalError {
    const message = `${describeStatement(sql)} was refused, because its joinTransaction() had ended. Await every write in it.`;
    if (!this.hasFailed) {
      this.owner.warn(message);
    }
    return new FatalError(message);
  }
}

/** The scope that the calling code was started in. */
export function currentScope(): Scope | undefined {
  return storage.getStore();
}

/** Calls `work` so that it, and whatever it starts, is in no scope. */
export function withoutScope<T>(work: () => T): T {
  return currentScope() ? storage.run(undefined, work) : work();
}
