import { setTimeout as sleep } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { TransientError } from '../core/errors.js';
import type { Database } from '../database/database.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';

/** For a lease, and at least so long, a launch tries to find out whether its commit went through. */
const MIN_PATIENCE_MS = 10_000;
const RETRY_MS = 250;

/** The database went away during a launch's commit, and has not come back to tell whether that went through. */
export class LaunchInDoubtError extends TransientError {
  constructor(
    readonly executionId: string,
    cause: unknown,
  ) {
    super(
      `The database was lost while it stored the launch as execution ${executionId}. ` +
        'Launch again only if that execution does not exist, or with the same Idempotency-Key.',
      { cause },
    );
  }
}

/** The transaction that stores one new execution. */
interface LaunchTransaction {
  readonly executionId: string;
  readonly tag: string;
  /** Writes the same ids each time. Resolves to false if it finds that it must store nothing. */
  readonly insert: (manager: EntityManager) => Promise<boolean>;
}

/**
 * Commits a launch, and resolves to whether it is stored. A commit may succeed with only its response lost. The job then
 * runs, and a caller who was told of a failure would launch it a second time.
 */
export async function commitLaunch(database: Database, launch: LaunchTransaction, leaseMs: number): Promise<boolean> {
  const { executionId, tag } = launch;
  let mayHaveCommitted = false;
  const insert = async (manager: EntityManager) => {
    const isInserted = await launch.insert(manager);
    mayHaveCommitted ||= isInserted;
    return isInserted;
  };
  const write = () => database.evicting(tag, leaseMs, () => database.write(insert, tag));
  const isStored = () => database.use((manager) => manager.existsBy(JobExecutionEntity, { id: executionId }));

  /** A look alone could miss a commit that is still on its way. A second insert waits for the end of the first. */
  const writeAgain = async () => {
    if (await isStored()) {
      return true;
    }
    await database.use(() => database.dialect.evict(database.dataSource, tag));
    try {
      return (await write()) || (await isStored());
    } catch (error) {
      if (await isStored()) {
        return true;
      }
      throw error;
    }
  };

  let deadline: number | undefined;
  for (;;) {
    try {
      return await (mayHaveCommitted ? writeAgain() : write());
    } catch (error) {
      if (!mayHaveCommitted || !(error instanceof TransientError)) {
        throw error;
      }
      deadline ??= Date.now() + Math.max(leaseMs, MIN_PATIENCE_MS);
      if (Date.now() > deadline) {
        throw new LaunchInDoubtError(executionId, error);
      }
    }
    await sleep(RETRY_MS);
  }
}
