import { AsyncLocalStorage } from 'node:async_hooks';
import type { QueryRunner } from 'typeorm';

interface Scope {
  readonly owner: { readonly openRunner: QueryRunner | undefined };
  readonly outer: Scope | undefined;
}

const scopes = new AsyncLocalStorage<Scope>();

export function withinScopeOf<T>(owner: Scope['owner'], work: () => Promise<T>): Promise<T> {
  return scopes.run({ owner, outer: scopes.getStore() }, work);
}

/** Whether the calling code was itself called from within this runner's transaction. */
export function isWithinScopeOf(runner: QueryRunner | undefined): boolean {
  for (let scope = scopes.getStore(); scope && runner; scope = scope.outer) {
    if (scope.owner.openRunner === runner) return true;
  }
  return false;
}
