import { type EntityManager, In, IsNull, Raw } from 'typeorm';
import { Interruption } from '../core/interruption.js';
import type { Outcome } from '../core/status.js';
import type { Database } from '../database/database.js';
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
    return insertRows(manager, WorkEntity, [{ ...work, fence: 0, leaseUntil: null, takeovers: 0 }]);
  }

  find(id: string): Promise<Lease | null> {
    return this.database.use((manager) => manager.findOneBy(WorkEntity, { id }));
  }

  /** Launches that no worker has begun. */
  countWaiting(launchedBy?: string | null): Promise<number> {
    const whose = launchedBy === undefined ? {} : { launchedBy: launchedBy ?? IsNull() };
    return this.database.use((manager) =>
      manager.countBy(WorkEntity, { ...whose, fence: 0, id: Raw((id) => `${id} = execution_id`) }),
    );
  }

  /** Work that has a live owner. */
  running(): Promise<Lease[]> {
    return this.database.use((manager) => manager.findBy(WorkEntity, { leaseUntil: this.lease('>=') }));
  }

  /** What could be claimed: all whose owner went silent, and the head of each line of one caller, job and kind. */
  claimable(jobNames: readonly string[]): Promise<Lease[]> {
    const heads = `SELECT MIN(id) FROM batch_work WHERE lease_until IS NULL GROUP BY launched_by, job_name, id = execution_id`;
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
   * @param limit The most executions of this job that may have live owners.
   */
  async claim(work: Lease, limit?: number): Promise<Lease | undefined> {
    const { database } = this;
    const isTakeover = work.leaseUntil !== null;
    const where = { id: work.id, fence: work.fence, leaseUntil: isTakeover ? this.lease('<') : IsNull() };
    if (isTakeover) {
      if (!(await database.use((manager) => manager.existsBy(WorkEntity, where)))) return undefined;
      // A frozen owner may be in the middle of a transaction, even one that has locked this very row.
      await database.use(() => database.dialect.evict(database.dataSource, tagOf(work)));
    }
    const next = { fence: work.fence + 1, takeovers: work.takeovers + (isTakeover ? 1 : 0) };
    // One statement and no transaction, so that a process that freezes here holds no lock on the row.
    const take = async (manager: EntityManager) =>
      (await updateRows(manager, WorkEntity, where, { ...next, leaseUntil: this.expiry })) === 1;
    const takeWithinLimit = async (manager: EntityManager) => {
      const live = await manager.findBy(WorkEntity, { jobName: work.jobName, leaseUntil: this.lease('>=') });
      return live.filter((each) => !isPartition(each)).length < limit! && take(manager);
    };
    const taken = await (limit === undefined || isPartition(work)
      ? database.use(take)
      : database.exclusively(`job ${work.jobName}`, takeWithinLimit));
    return taken ? { ...work, ...next } : undefined;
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
      updateRows(manager, WorkEntity, { id, fence }, { leaseUntil: null, fence: fence + 1 }),
    );
  }

  /** Inside a transaction: throws unless the lease still holds, and keeps it from changing hands until the commit. */
  async assertOwner(manager: EntityManager, { id, fence }: Lease, madeProgress: boolean): Promise<void> {
    const values = { leaseUntil: this.expiry, ...(madeProgress && { takeovers: 0 }) };
    if ((await updateRows(manager, WorkEntity, { id, fence }, values)) !== 1) throw new Interruption('takeover');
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
