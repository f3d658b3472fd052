import { type EntityManager, In, IsNull, Not, Raw } from 'typeorm';
import { ConstraintError } from '../core/errors.js';
import { Interruption } from '../core/interruption.js';
import type { Outcome } from '../core/status.js';
import type { Database } from '../database/database.js';
import { type RowUpdate, updateInChain } from '../database/update-chain.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { WorkEntity } from './entities/work.entity.js';
import { insertRows, updateRows } from './rows.js';

/** Work as its owner holds it. */
export type Lease = Readonly<WorkEntity>;

export function isPartition({ id, executionId }: Lease): boolean {
  return id !== executionId;
}

/** Marks an owner's transactions, so that its successor can end them. */
export function tagOf({ id, fence }: Lease): string {
  return `chunkwise ${id} ${fence}`;
}

/** The repository's list of unfinished work, and the leases on it. */
export class WorkQueue {
  constructor(
    private readonly database: Database,
    readonly leaseMilliseconds: number,
  ) {}

  add(manager: EntityManager, work: Pick<Lease, 'id' | 'executionId' | 'jobName' | 'launchedBy'>): Promise<void> {
    return insertRows(manager, WorkEntity, [{ ...work, fence: 0, leaseUntil: null, place: null, takeovers: 0 }]);
  }

  find(id: string): Promise<Lease | null> {
    return this.database.use((manager) => manager.findOneBy(WorkEntity, { id }));
  }

  /** The work of an execution and of its partitions. */
  async idsOf(executionId: string): Promise<string[]> {
    const rows = await this.database.use((manager) =>
      manager.find(WorkEntity, { select: { id: true }, where: { executionId } }),
    );
    return rows.map(({ id }) => id);
  }

  /** Launches that no worker has begun. */
  countWaiting(launchedBy?: string | null): Promise<number> {
    const whose = launchedBy === undefined ? {} : { launchedBy: launchedBy ?? IsNull() };
    return this.database.use((manager) =>
      manager.countBy(WorkEntity, { ...whose, fence: 0, id: Raw((id) => `${id} = execution_id`) }),
    );
  }

  hasWorkOf(launchedBy: string): Promise<boolean> {
    return this.database.use((manager) => manager.existsBy(WorkEntity, { launchedBy }));
  }

  /** Work that has a live owner. */
  running(): Promise<Lease[]> {
    return this.database.use((manager) => manager.findBy(WorkEntity, { leaseUntil: this.lease('>=') }));
  }

  /** What could be claimed: all whose owner went silent, and the head of each line of one caller, job and kind. */
  claimable(jobNames: readonly string[]): Promise<Lease[]> {
    const heads = `SELECT MIN(id) FROM chunkwise_work WHERE lease_until IS NULL GROUP BY launched_by, job_name, id = execution_id`;
    const jobName = In(jobNames);
    return this.database.use((manager) =>
      manager.find(WorkEntity, {
        where: [
          { jobName, leaseUntil: this.lease('<') },
          { jobName, id: Raw((id) => `${id} IN (${heads})`) },
        ],
        order: { id: 'ASC' },
      }),
    );
  }

  /**
   * Becomes the owner of work that waits or whose lease has run out, unless someone else is quicker.
   * @param limit The most executions of this job that may be claimed at once.
   */
  async claim(work: Lease, limit?: number): Promise<Lease | undefined> {
    const { database } = this;
    const isTakeover = work.leaseUntil !== null;
    const isLimited = limit !== undefined && !isPartition(work);
    const place = isLimited ? (work.place ?? (await this.freePlace(work.jobName, limit))) : null;
    if (place === undefined) return undefined;
    const where = { id: work.id, fence: work.fence, leaseUntil: isTakeover ? this.lease('<') : IsNull() };
    if (isTakeover) {
      if (!(await database.use((manager) => manager.existsBy(WorkEntity, where)))) return undefined;
      // A frozen owner may be in the middle of a transaction, even one that has locked this very row.
      await this.evict(work);
    }
    const next = { fence: work.fence + 1, place, takeovers: work.takeovers + (isTakeover ? 1 : 0) };
    // One statement and no transaction, so that a process that freezes here holds no lock.
    const take = () =>
      database.use((manager) => updateRows(manager, WorkEntity, where, { ...next, leaseUntil: this.expiry }));
    try {
      const taken = await (isTakeover ? database.evicting(tagOf(work), this.leaseMilliseconds, take) : take());
      return taken === 1 ? { ...work, ...next } : undefined;
    } catch (error) {
      if (error instanceof ConstraintError && isLimited) return undefined;
      throw error;
    }
  }

  /** A place below a job's limit that no execution has. The unique index settles who gets it. */
  async freePlace(jobName: string, limit: number): Promise<number | undefined> {
    const placed = await this.database.use((manager) => manager.findBy(WorkEntity, { jobName, place: Not(IsNull()) }));
    const taken = new Set(placed.map(({ place }) => place));
    let place = 0;
    while (taken.has(place)) place++;
    return taken.size < limit ? place : undefined;
  }

  /** Ends the open transactions of one owner, in whatever process. */
  evict(lease: Lease): Promise<void> {
    return this.database.use(({ dataSource }) => this.database.dialect.evict(dataSource, tagOf(lease)));
  }

  /** Forgets the owners that died, for a run that has shown without a commit that it is not what kills them. */
  async clearTakeovers({ id, fence }: Lease): Promise<void> {
    await this.database.use((manager) => updateRows(manager, WorkEntity, { id, fence }, { takeovers: 0 }));
  }

  /** Returns false when the work has another owner by now, or has ended. */
  async renew({ id, fence }: Lease): Promise<boolean> {
    const renewal = (manager: EntityManager) =>
      updateRows(
        manager,
        WorkEntity,
        { id, fence, leaseUntil: Raw((at) => `${at} IS NOT NULL`) },
        { leaseUntil: this.expiry },
      );
    return (await this.database.use(renewal)) === 1;
  }

  /** Puts the work back in line, to go on at once and without counting as a takeover. */
  async release({ id, fence }: Lease): Promise<void> {
    await this.database.use((manager) =>
      updateRows(manager, WorkEntity, { id, fence }, { leaseUntil: null, place: null, fence: fence + 1 }),
    );
  }

  /** Takes work out of the line, unless it has an owner. Returns whether it is now neither waiting nor owned. */
  withdraw(id: string): Promise<boolean> {
    return this.database.use(async (manager) => {
      const work = await manager.findOneBy(WorkEntity, { id });
      if (work?.leaseUntil !== null) return !work;
      return (await manager.delete(WorkEntity, { id, leaseUntil: IsNull() })).affected === 1;
    });
  }

  /**
   * Inside a transaction: throws unless the lease still holds, and keeps it from changing hands until the commit.
   * Then makes the updates of `progress`, and returns how many of them found their row.
   */
  async asOwner(manager: EntityManager, { id, fence }: Lease, progress?: readonly RowUpdate[]): Promise<number> {
    const values = { leaseUntil: this.expiry, ...(progress && { takeovers: 0 }) };
    const renewal = { entity: WorkEntity, where: { id, fence }, values };
    const found = await updateInChain(manager, [renewal, ...(progress ?? [])]);
    if (found === 0) throw new Interruption('takeover');
    return found - 1;
  }

  /**
   * Inside the owner's transaction: ends an execution or a partition, and whatever of it is still open.
   * Deleting an execution's work also fences off every worker that holds one of its partitions.
   */
  async end(manager: EntityManager, lease: Lease, outcome: Outcome): Promise<void> {
    const { id, executionId } = lease;
    const { instanceId } = await manager.findOneByOrFail(JobExecutionEntity, { id: executionId });
    const ending = { ...outcome, endedAt: Date.now() };
    const scope = isPartition(lease) ? { id } : { executionId };
    await manager.delete(WorkEntity, scope);
    const open = { ...scope, instanceId, status: In(['STARTING', 'STARTED']) };
    await updateRows(manager, StepExecutionEntity, open, { ...ending, version: () => 'version + 1' });
    if (!isPartition(lease)) await updateRows(manager, JobExecutionEntity, { id }, ending);
  }

  private lease(comparison: '<' | '>=') {
    return Raw((column) => `${column} ${comparison} ${this.database.dialect.now}`);
  }

  private readonly expiry = () => `${this.database.dialect.now} + ${Math.round(this.leaseMilliseconds)}`;
}
