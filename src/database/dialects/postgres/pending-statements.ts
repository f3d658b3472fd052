import type { QueryRunner } from 'typeorm';

/*
 * Statements that wait to go to PostgreSQL in front of the next one. So beginning a transaction costs no round trip of
 * its own, nor do the six or so statements about savepoints that it takes to single out a bad row.
 */

const deferred = new WeakMap<QueryRunner, string>();
const aborted = new WeakSet<QueryRunner>();

export function defer(runner: QueryRunner, statement: string): void {
  deferred.set(runner, `${deferred.get(runner) ?? ''}${statement}; `);
}

/** The statements as one text, each with its semicolon. The caller must send it before anything else. */
export function takeDeferred(runner: QueryRunner): string {
  const text = deferred.get(runner) ?? '';
  deferred.delete(runner);
  aborted.delete(runner);
  return text;
}

export async function sendDeferred(runner: QueryRunner): Promise<void> {
  const text = takeDeferred(runner);
  if (text) await runner.query(text);
}

/** After a statement has failed, the server has freed the innermost savepoint's locks, so going back to it can wait. */
export function noteAborted(runner: QueryRunner): void {
  aborted.add(runner);
}

export function takeAborted(runner: QueryRunner): boolean {
  return aborted.delete(runner);
}
