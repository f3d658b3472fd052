import { AsyncLocalStorage } from 'node:async_hooks';
import type { QueryRunner } from 'typeorm';
import type { RunnerHolder } from '../../dialect.js';

/** A transaction that the running code was called from, and the scope around it. */
interface Scope {
  readonly transaction: RunnerHolder;
  readonly outer: Scope | undefined;
}

const scopes = new AsyncLocalStorage<Scope>();

/** Runs the work of a transaction so that the guard can tell when a write waits for its own caller's lock. */
export function runInTransactionScope<T>(transaction: RunnerHolder, work: () => Promise<T>): Promise<T> {
  return scopes.run({ transaction, outer: scopes.getStore() }, work);
}

/** Whether the calling code was itself called from within this runner's transaction. */
export function isWithinScopeOf(runner: QueryRunner | undefined): boolean {
  if (!runner) {
    return false;
  }
  for (let scope = scopes.getStore(); scope; scope = scope.outer) {
    if (scope.transaction.openRunner === runner) {
      return true;
    }
  }
  return false;
}
