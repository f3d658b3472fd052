import { type EntityManager, type FindOptionsWhere, In, IsNull, Not, Raw } from 'typeorm';
import { ConstraintError } from '../core/errors.js';
import { Interruption } from '../core/interruption.js';
import type { Outcome } from '../core/status.js';
import type { Database } from '../database/database.js';
import { tableOf } from '../database/table-names.js';
import { type RowUpdate, updateInChain } from '../database/update-chain.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { WorkEntity } from './entities/work.entity.js';
import { insertRows, updateRows } from './rows.js';

/** A row of the work table, as it was read or claimed. Its `fence` tells one owner from the next. */
export type Lease = Readonly<WorkEntity>;

/** Whether the work is one partition of a step, rather than a whole execution. */
export function isPartition({ id, executionId }: Lease): boolean {
  return id !== executionId;
}

/** The tag that marks an owner's transactions in the database, so that the next owner can find and end them. */
export function tagOf({ id, fence }: Lease): string {
  return `chunkwise ${id} ${fence}`;
}

/**
 * Selects the oldest waiting work for each combination of caller, job and kind (execution or partition).
 * `id = execution_id` is true for an execution, and ids sort by time.
 */
function selectOldestWaitingIds(manager: EntityManager): string {
  return `SELECT MIN(id) FROM ${tableOf(manager, WorkEntity)} WHERE lease_until IS NULL
    GROUP BY launched_by, job_name, id = execution_id`;
}

/** The durable queue of unfinished executions and partitions, and the leases on them. */
export class WorkQueue {
  /** @param onExecutionEnd Writes what must commit together with the end of an execution. */
  constructor(
    private readonly database: Database,
    readonly leaseMilliseconds: number,
    private readonly onExecutionEnd?: (manager: EntityManager, ended: JobExecutionEntity) => Promise<void>,
  ) {}

  /** Adds waiting work, as part of the caller's transaction. */
  add(manager: EntityManager, work: Pick<Lease, 'id' | 'executionId' | 'jobName' | 'launchedBy'>): Promise<void> {
    return insertRows(manager, WorkEntity, [{ ...work, fence: 0, leaseUntil: null, place: null, takeovers: 0 }]);
  }

  find(id: string): Promise<Lease | null> {
    return this.database.use((manager) => manager.findOneBy(WorkEntity, { id }));
  }

  /** The ids of an execution's unfinished work: its own, and those of its partitions. */
  async findWorkIdsOfExecution(executionId: string): Promise<string[]> {
    const rows = await this.database.use((manager) =>
      manager.find(WorkEntity, { select: { id: true }, where: { executionId } }),
    );
    return rows.map(({ id }) => id);
  }

  /**
   * Counts the executions that no worker has ever claimed.
   * @param launchedBy Counts only this caller's, or with null only those that have no caller.
   */
  countWaiting(launchedBy?: string | null): Promise<number> {
    const where: FindOptionsWhere<WorkEntity> = { fence: 0, id: Raw((id) => `${id} = execution_id`) };
    if (launchedBy !== undefined) {
      where.launchedBy = launchedBy ?? IsNull();
    }
    return this.database.use((manager) => manager.countBy(WorkEntity, where));
  }

  /** Whether the caller has any work that is waiting or running. */
  hasWorkOf(launchedBy: string): Promise<boolean> {
    return this.database.use((manager) => manager.existsBy(WorkEntity, { launchedBy }));
  }

  /** Finds the work whose lease has not expired. */
  findRunning(): Promise<Lease[]> {
    return this.database.use((manager) => manager.findBy(WorkEntity, { leaseUntil: this.comparedToNow('>=') }));
  }

  /**
   * Finds the work that a worker could claim: all whose lease has expired, and the oldest waiting work of each caller,
   * job and kind.
   */
  claimable(jobNames: readonly string[]): Promise<Lease[]> {
    const jobName = In(jobNames);
    return this.database.use((manager) =>
      manager.find(WorkEntity, {
        where: [
          { jobName, leaseUntil: this.comparedToNow('<') },
          { jobName, id: Raw((id) => `${id} IN (${selectOldestWaitingIds(manager)})`) },
        ],
        order: { id: 'ASC' },
      }),
    );
  }

  /**
   * Makes this process the owner of work that is waiting, or whose lease has expired. Returns undefined when another
   * worker was quicker, or when the job is at its concurrency limit.
   * @param concurrencyLimit The most executions of this job that may be claimed at once.
   */
  async claim(work: Lease, concurrencyLimit?: number): Promise<Lease | undefined> {
    const { database } = this;
    const needsSlot = concurrencyLimit !== undefined && !isPartition(work);
    let concurrencySlot: number | null = null;
    if (needsSlot) {
      const slot = work.place ?? (await this.findFreeConcurrencySlot(work.jobName, concurrencyLimit));
      if (slot === undefined) {
        return undefined;
      }
      concurrencySlot = slot;
    }

    const isTakeover = work.leaseUntil !== null;
    const stillClaimable = {
      id: work.id,
      fence: work.fence,
      leaseUntil: isTakeover ? this.comparedToNow('<') : IsNull(),
    };
    if (isTakeover) {
      const isStillExpired = await database.use((manager) => manager.existsBy(WorkEntity, stillClaimable));
      if (!isStillExpired) {
        return undefined;
      }
      // A stalled owner may be in the middle of a transaction, even one that has locked this very row.
      await this.evict(work);
    }

    const ownership = {
      fence: work.fence + 1,
      place: concurrencySlot,
      takeovers: isTakeover ? work.takeovers + 1 : work.takeovers,
    };
    // The claim is one statement outside any transaction, so that a process that stalls here holds no lock.
    const updateOwner = () =>
      database.use((manager) =>
        updateRows(manager, WorkEntity, stillClaimable, { ...ownership, leaseUntil: this.newExpirySql }),
      );
    try {
      const updatedRows = isTakeover
        ? await database.evicting(tagOf(work), this.leaseMilliseconds, updateOwner)
        : await updateOwner();
      return updatedRows === 1 ? { ...work, ...ownership } : undefined;
    } catch (error) {
      // The unique index refused the slot, because another execution took it first.
      if (error instanceof ConstraintError && needsSlot) {
        return undefined;
      }
      throw error;
    }
  }

  /**
   * Finds the lowest concurrency slot that no execution of the job holds, unless the job is at its limit.
   * Several workers may find the same slot. The unique index on the column `place` decides which of them gets it.
   */
  async findFreeConcurrencySlot(jobName: string, concurrencyLimit: number): Promise<number | undefined> {
    const holders = await this.database.use((manager) => manager.findBy(WorkEntity, { jobName, place: Not(IsNull()) }));
    const usedSlots = new Set(holders.map((work) => work.place));
    let slot = 0;
    while (usedSlots.has(slot)) {
      slot++;
    }
    return usedSlots.size < concurrencyLimit ? slot : undefined;
  }

  /** Ends the open transactions of one owner, in whatever process. */
  evict(lease: Lease): Promise<void> {
    return this.database.use(() => this.database.dialect.evict(this.database.dataSource, tagOf(lease)));
  }

  /**
   * Resets the count of takeovers, for a run that has shown in some way other than a commit that it is not what kills
   * its owners.
   */
  async clearTakeovers({ id, fence }: Lease): Promise<void> {
    await this.database.use((manager) => updateRows(manager, WorkEntity, { id, fence }, { takeovers: 0 }));
  }

  /** Extends the lease. Returns false when the work has another owner by now, or has ended. */
  async renew({ id, fence }: Lease): Promise<boolean> {
    const stillOwned = { id, fence, leaseUntil: Raw((column) => `${column} IS NOT NULL`) };
    const updatedRows = await this.database.use((manager) =>
      updateRows(manager, WorkEntity, stillOwned, { leaseUntil: this.newExpirySql }),
    );
    return updatedRows === 1;
  }

  /** Puts the work back in the queue, where it can be claimed at once. That claim does not count as a takeover. */
  async release({ id, fence }: Lease): Promise<void> {
    await this.database.use((manager) =>
      updateRows(manager, WorkEntity, { id, fence }, { leaseUntil: null, place: null, fence: fence + 1 }),
    );
  }

  /** Ends the lease of an owner that is known to be dead. The next claim is a takeover, as after any expiry. */
  async expire({ id, fence }: Pick<Lease, 'id' | 'fence'>): Promise<void> {
    const stillOwned = { id, fence, leaseUntil: Not(IsNull()) };
    const leaseUntil = () => `${this.database.dialect.now} - 1`;
    await this.database.use((manager) => updateRows(manager, WorkEntity, stillOwned, { leaseUntil }));
  }

  /** Removes work from the queue, unless it has an owner. Returns whether it is now neither waiting nor owned. */
  withdraw(id: string): Promise<boolean> {
    return this.database.use(async (manager) => {
      const work = await manager.findOneBy(WorkEntity, { id });
      if (!work) {
        return true;
      }
      if (work.leaseUntil !== null) {
        return false;
      }
      const { affected } = await manager.delete(WorkEntity, { id, leaseUntil: IsNull() });
      return affected === 1;
    });
  }

  /**
   * Renews the lease in the caller's transaction, and throws if the work has another owner. The renewal locks the row,
   * so the lease cannot change hands before the commit. Returns how many of `stepUpdates` found their row.
   * @param stepUpdates Made after the renewal. Even an empty list counts as progress, which resets the takeovers.
   */
  async renewInTransaction(
    manager: EntityManager,
    { id, fence }: Lease,
    stepUpdates?: readonly RowUpdate[],
  ): Promise<number> {
    const leaseUntil = this.newExpirySql;
    const values = stepUpdates ? { leaseUntil, takeovers: 0 } : { leaseUntil };
    const renewal = { entity: WorkEntity, where: { id, fence }, values };
    const updatedRows = await updateInChain(manager, [renewal, ...(stepUpdates ?? [])]);
    if (updatedRows === 0) {
      throw new Interruption('takeover');
    }
    // The first updated row is the lease's own.
    return updatedRows - 1;
  }

  /**
   * Ends an execution or a partition, and those of its steps that have not ended, in the owner's transaction.
   * Deleting an execution's work also fences off every worker that holds one of its partitions.
   */
  async end(manager: EntityManager, lease: Lease, outcome: Outcome): Promise<void> {
    const { id, executionId } = lease;
    const execution = await manager.findOneByOrFail(JobExecutionEntity, { id: executionId });
    const { instanceId } = execution;
    const ending = { ...outcome, endedAt: Date.now() };
    const scope = isPartition(lease) ? { id } : { executionId };
    await manager.delete(WorkEntity, scope);
    const unendedSteps = { ...scope, instanceId, status: In(['STARTING', 'STARTED']) };
    await updateRows(manager, StepExecutionEntity, unendedSteps, { ...ending, version: () => 'version + 1' });
    if (!isPartition(lease)) {
      await updateRows(manager, JobExecutionEntity, { id }, ending);
      await this.onExecutionEnd?.(manager, { ...execution, ...ending });
    }
  }

  /** A condition that compares a time column with the database's clock. */
  private comparedToNow(operator: '<' | '>=') {
    return Raw((column) => `${column} ${operator} ${this.database.dialect.now}`);
  }

  /** The SQL for the time at which a lease that starts now expires. */
  private readonly newExpirySql = () => `${this.database.dialect.now} + ${Math.round(this.leaseMilliseconds)}`;
}
