import type { QueryRunner } from 'typeorm';
import { causesOf, FatalError, messageOf, TransactionEndedError, TransientError } from '../../core/errors.js';
import { translateConnectionError, translateDriverError } from '../driver-errors.js';
import { NestedTransactions } from './nested-transactions.js';
import { type JoinedConnection, type Scope, type ScopeOwner, withoutScope } from './scope.js';
import { describeStatement, fromFirstKeyword, isWrite, parseControlStatement } from './statements.js';

const STATEMENT_SAVEPOINT = 'chunkwise_statement';
const STRICT_ISOLATION = /REPEATABLE\s+READ|SERIALIZABLE/i;

/** The transaction whose connection is lent. */
export interface Lender extends ScopeOwner {
  /** Once this is set, the transaction can only roll back, even if the host's code has caught the error. */
  failure: Error | undefined;
  /** Begins the transaction if need be. */
  runner(): Promise<QueryRunner>;
}

/**
 * The use of a step's connection by the host's code, within one savepoint of the step or outside all of them. It begins
 * with a savepoint of its own, the marker. Whatever ends a transaction removes its savepoints, so a missing marker at
 * the end shows that the transaction has been ended, by whatever means.
 */
export class Loan {
  private readonly marker: string;
  private readonly nested: NestedTransactions;
  private marking: Promise<QueryRunner> | undefined;
  /** Statements run one after another, because each has a savepoint around it. */
  private latestTask: Promise<unknown> = Promise.resolve();
  private hasEnded = false;
  private isMarkerExpected = true;

  constructor(
    private readonly lender: Lender,
    depth: number,
  ) {
    this.marker = `chunkwise_loan_${depth}`;
    this.nested = new NestedTransactions(this.marker, (sql) => this.send(sql));
  }

  /** Gives the query runner, once the marker is set. */
  runner(): Promise<QueryRunner> {
    this.marking ??= this.setMarker();
    return this.marking;
  }

  /** For a statement that is let through although it commits. */
  expectNoMarker(): void {
    this.isMarkerExpected = false;
  }

  /** Opens a connection for host code in the scope. */
  connect(scope: Scope): JoinedConnection {
    const connection: JoinedConnection = {
      runner: () => (scope.isOpen ? this.runner() : Promise.reject(scope.refuseLateStatement('A connection'))),
      run: (sql, send) => {
        // TypeORM's subscribers run within a statement, and their own statements must not wait for it.
        const task = withoutScope(() => this.latestTask.then(() => this.runStatement(connection, scope, sql, send)));
        this.latestTask = task.catch(() => {});
        return task;
      },
    };
    return connection;
  }

  /** Ends the loan after work that has succeeded. Throws if that work must not commit. */
  async complete(): Promise<void> {
    if (await this.end()) {
      await this.release(this.marker);
      this.nested.assertComplete();
    }
  }

  /** Ends the loan after work that has failed. Throws only if the transaction cannot go on. */
  async abort(error: unknown): Promise<void> {
    if (await this.end()) {
      await this.rollBackTo(this.marker, error);
    }
  }

  /** Waits for the statement in progress, and returns whether there is a marker to check. */
  private async end(): Promise<boolean> {
    this.hasEnded = true;
    await this.latestTask;
    const runner = await this.marking?.catch(() => undefined);
    if (this.lender.failure) {
      throw this.lender.failure;
    }
    return runner !== undefined && this.isMarkerExpected;
  }

  private async setMarker(): Promise<QueryRunner> {
    try {
      const runner = await this.lender.runner();
      await runner.query(`SAVEPOINT ${this.marker}`);
      return runner;
    } catch (error) {
      throw translateConnectionError(error);
    }
  }

  private async runStatement<T>(
    connection: JoinedConnection,
    scope: Scope,
    sql: string,
    send: (runner: QueryRunner) => Promise<T>,
  ): Promise<T | undefined> {
    const control = parseControlStatement(sql);
    const isRollback = control?.action === 'rollback' || control?.action === 'rollback-to';
    // The step rolls back anyway. An error here would hide the one that made the host's code roll back.
    if (isRollback && (this.hasEnded || this.lender.failure)) {
      return undefined;
    }
    if (this.lender.failure) {
      throw this.lender.failure;
    }
    if (!scope.isOpen && !isRollback) {
      throw scope.refuseLateStatement(sql);
    }
    if (control?.action === 'unsupported' || commitsImplicitly(this.lender, sql)) {
      throw refuseEnding(this.lender, sql);
    }
    if (!control) {
      const result = await this.runUnderSavepoint(send);
      if (isWrite(sql)) {
        this.nested.noteWrite(connection);
      }
      return result;
    }
    if (STRICT_ISOLATION.test(sql)) {
      this.lender.warn("A transaction inside joinTransaction() asked for an isolation level, but has the step's.");
    }
    await this.nested.apply(connection, control);
    return undefined;
  }

  /** On PostgreSQL a failed statement would spoil the whole transaction, which code written for a pool does not expect. */
  private async runUnderSavepoint<T>(send: (runner: QueryRunner) => Promise<T>): Promise<T> {
    await this.send(`SAVEPOINT ${STATEMENT_SAVEPOINT}`);
    let result: T;
    try {
      result = await send(await this.runner());
    } catch (error) {
      await this.rollBackTo(STATEMENT_SAVEPOINT, error);
      await this.release(STATEMENT_SAVEPOINT);
      throw error;
    }
    await this.release(STATEMENT_SAVEPOINT);
    return result;
  }

  private async release(savepoint: string): Promise<void> {
    try {
      await this.send(`RELEASE SAVEPOINT ${savepoint}`);
    } catch (error) {
      // A release also fails in a transaction that is only spoilt. The rollback tells the two apart.
      await this.rollBackTo(savepoint, undefined);
      throw error;
    }
  }

  private async rollBackTo(savepoint: string, cause: unknown): Promise<void> {
    try {
      await this.send(`ROLLBACK TO SAVEPOINT ${savepoint}`);
    } catch (failure) {
      this.lender.failure ??= explainLostSavepoint(failure, cause);
      throw this.lender.failure;
    }
  }

  private async send(sql: string): Promise<unknown> {
    const runner = await this.runner();
    return runner.query(sql);
  }
}

/** Whether the database would commit the open transaction before it runs the statement. */
export function commitsImplicitly({ database }: ScopeOwner, sql: string): boolean {
  return database.dialect.syntax.implicitCommit?.test(fromFirstKeyword(sql)) ?? false;
}

/** Fails the transaction for a statement that would have ended it, and gives the error to throw. */
export function refuseEnding(lender: Lender, sql: string): Error {
  lender.failure ??= new TransactionEndedError(
    `The job's code sent ${describeStatement(sql)}, which would have ended the step's transaction. It was refused, and ` +
      'nothing of this transaction is written. Use nested transactions in joinTransaction(), and sqlTasklet for DDL.',
  );
  return lender.failure;
}

/** A transaction that the database has ended, for a deadlock or with its connection, has committed nothing. */
function explainLostSavepoint(failure: unknown, cause: unknown): Error {
  const driverErrors = causesOf(cause).filter((each) => !(each instanceof FatalError));
  const faults = [translateConnectionError(failure), ...driverErrors.map(translateDriverError)];
  const transientFault = faults.find((fault) => fault instanceof TransientError);
  const afterwards = cause === undefined ? '' : ` It then failed with: ${messageOf(cause)}`;
  return (
    transientFault ??
    new TransactionEndedError(
      "The job's code ended the step's transaction, with a COMMIT or a ROLLBACK of its own. Rows may be committed " +
        `without their checkpoint, so look for them before a restart. Call such code in joinTransaction().${afterwards}`,
    )
  );
}
