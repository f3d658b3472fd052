import { setTimeout as sleep } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { TransientError } from '../core/errors.js';
import type { Database } from '../database/database.js';
import { CallerTransaction } from '../database/host/caller-transaction.js';
import { InputEntity } from './entities/input.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { JobInstanceEntity } from './entities/job-instance.entity.js';
import { WorkEntity } from './entities/work.entity.js';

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
  /** Deletes whatever `insert` has written. */
  readonly remove: (manager: EntityManager) => Promise<void>;
}

/**
 * Commits a launch, and resolves to whether it is stored. A commit may succeed with only its response lost. The job then
 * runs, and a caller who was told of a failure would launch it a second time.
 */
export async function commitLaunch(database: Database, launch: LaunchTransaction, leaseMs: number): Promise<boolean> {
  if (database instanceof CallerTransaction) {
    return database.use((manager) => insertOrRemove(manager, launch));
  }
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

/** A caller may catch the error and commit its transaction, which must then hold no part of the launch. */
async function insertOrRemove(manager: EntityManager, launch: LaunchTransaction): Promise<boolean> {
  try {
    return await launch.insert(manager);
  } catch (error) {
    // Where this fails, the first error has spoilt the transaction, and it cannot commit.
    await launch.remove(manager).catch(() => {});
    throw error;
  }
}

/** Deletes the rows of a new execution that are there, and those of its instance if that is new too. */
export async function removeLaunch(manager: EntityManager, execution: JobExecutionEntity): Promise<void> {
  const { id, instanceId, attempt } = execution;
  const remove = async (entity: new () => object, where: object) => {
    // On MySQL, deleting a row that is not there would lock the gap in which other launches insert.
    if (await manager.existsBy(entity, where)) {
      await manager.delete(entity, where);
    }
  };
  await remove(WorkEntity, { id });
  await remove(JobExecutionEntity, { id });
  if (attempt === 1) {
    await remove(InputEntity, { instanceId });
    await remove(JobInstanceEntity, { id: instanceId });
  }
}
