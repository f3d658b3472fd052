import { createHash } from 'node:crypto';
import { FatalError } from '../../../core/errors.js';
import { stringifyWithBigInts } from '../../../core/json.js';
import type { StepRun } from '../../../core/run.js';
import { attemptOf, type EffectCall } from '../../../core/step/step-attempt.js';
import type { Database } from '../../../database/database.js';
import { bindNamedParameters } from '../../../database/sql-text.js';
import type { SqlTransaction } from '../../../database/sql-transaction.js';
import { shortHash } from '../read/selection.js';
import { CommitRecord } from './commit-record.js';

/** One call of `sqlTasklet` on a database other than the repository's. */
interface StatementsCall extends EffectCall {
  readonly run: StepRun;
  readonly database: Database;
  readonly dataSource: string | undefined;
  readonly sql: string | readonly string[];
  readonly parameters: object | undefined;
}

type Statements = (transaction: SqlTransaction) => Promise<void>;

/** Stored commit records may list a step's first call under this number, with no more detail. */
const UNNAMED_FIRST_CALL = 0;

/** The latest call of each attempt. Calls take turns, because each claims its commit record from the one before. */
const latestCalls = new WeakMap<object, Promise<void>>();

/**
 * Commits the statements unless an earlier try of this call has. All calls of a step with the same SQL share one commit
 * record, which lists those of the latest round.
 */
export function commitOnce(call: StatementsCall, statements: Statements): Promise<void> {
  if (call.round === undefined && call.occurrence > 0) {
    throw new FatalError(
      'Outside a tasklet, sqlTasklet can run the same SQL on another database only once in a step. Use statementWriter.',
    );
  }
  const attempt = attemptOf(call.run) ?? call.run;
  const earlierCall = latestCalls.get(attempt) ?? Promise.resolve();
  const result = earlierCall.catch(() => {}).then(() => commitUnlessListed(call, statements));
  latestCalls.set(attempt, result);
  return result;
}

async function commitUnlessListed(call: StatementsCall, statements: Statements): Promise<void> {
  const { run, database, round = 0 } = call;
  // Retention finds a commit record by the stream key that it starts with.
  const stream = run.streamKey + createHash('sha256').update(JSON.stringify(call.sql)).digest('hex');
  // With the round as the serial, a stalled owner cannot claim the record for a round that is over.
  const record = await CommitRecord.claim(database, stream, round);
  const listedCalls = record.aheadOfCheckpoint;
  for (const listed of listedCalls.keys()) {
    const listedRound = parseInt(String(listed));
    if (listedRound !== round) {
      listedCalls.delete(listed);
    }
  }
  if (listedCalls.has(UNNAMED_FIRST_CALL) && call.occurrence === 0) {
    return;
  }

  const place = call.round === undefined ? 'step' : call.occurrence;
  const identity = `${round} ${place} ${JSON.stringify(call.dataSource)} `;
  const entry = identity + hashOfValues(call);
  const committed = [...listedCalls.keys()].find((listed) => String(listed).startsWith(identity));
  if (committed === undefined) {
    await commit(call, stream, async (transaction) => {
      await record.assertOwner(transaction);
      await statements(transaction);
      await record.save(transaction, [[entry]]);
    });
  } else if (committed !== entry) {
    run.warn(`${run.stepName}: a call of sqlTasklet had committed with other parameters, and was not run again`);
  }
}

function commit({ run, database }: StatementsCall, stream: string, work: Statements): Promise<void> {
  const begin = (transaction: SqlTransaction) => {
    transaction.permits.signal = run.signal;
    return work(transaction);
  };
  // Permits are taken in one order, so a step that holds any must not wait for another.
  const needsPermit = !attemptOf(run)?.transaction?.isHoldingPermit;
  return database.use(() => database.transaction(begin, CommitRecord.tagOf(stream), needsPermit));
}

function hashOfValues({ sql, parameters, database }: StatementsCall): string {
  const bound = [sql].flat().map((text) => bindNamedParameters(text, parameters, database.dialect.syntax));
  return shortHash(stringifyWithBigInts(bound));
}
