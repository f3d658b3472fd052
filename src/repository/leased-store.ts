import { type EntityManager, In, IsNull, MoreThan } from 'typeorm';
import { TransientError } from '../core/errors.js';
import { Interruption } from '../core/interruption.js';
import type { Json } from '../core/json.js';
import type { StoredFile } from '../core/run.js';
import type { Outcome } from '../core/status.js';
import type { Changes, ContextScope, RunStore, StepRecord, StoreTransaction } from '../core/store.js';
import type { Database } from '../database/database.js';
import { ContextEntity } from './entities/context.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { WorkEntity } from './entities/work.entity.js';
import { newId } from './ids.js';
import { pageOfFiles, saveFiles } from './output-files.js';
import { saveRejects } from './rejects.js';
import { allPages, insertRows, updateRows } from './rows.js';
import { changingColumns, stepUpdate, toStepRecord } from './step-rows.js';
import { type Lease, tagOf, type WorkQueue } from './work-queue.js';

/** The repository for the owner of one lease. Nothing that it writes commits once the lease has another owner. */
export class LeasedStore implements RunStore {
  readonly newId = newId;

  constructor(
    private readonly database: Database,
    private readonly queue: WorkQueue,
    private readonly lease: Lease,
    private readonly execution: JobExecutionEntity,
    private readonly outputDirectory: string,
  ) {}

  commit(work: (transaction: StoreTransaction) => Promise<Changes>): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const changes = await work(transaction);
      await this.database.use(async () => this.apply((await transaction.runner()).manager, changes));
    }, tagOf(this.lease));
  }

  async assertOwner(): Promise<void> {
    if ((await this.queue.find(this.lease.id))?.fence !== this.lease.fence) throw new Interruption('takeover');
  }

  markStarted(): Promise<void> {
    return this.asOwner(async (manager) => {
      const where = { id: this.execution.id, status: 'STARTING' } as const;
      await updateRows(manager, JobExecutionEntity, where, { status: 'STARTED', startedAt: Date.now() });
    });
  }

  /** Ends the leased execution or partition, with the steps of it that have not ended. */
  end(outcome: Outcome): Promise<void> {
    return this.asOwner((manager) => this.queue.end(manager, this.lease, outcome));
  }

  /** Puts a partition in line for any worker, unless it is there already or has ended. */
  enqueuePartition(id: string): Promise<void> {
    const { executionId, jobName, launchedBy } = this.lease;
    return this.asOwner(async (manager) => {
      // In this order: a partition ends before its work is deleted, so one that has just ended is not missed.
      if (await manager.existsBy(WorkEntity, { id })) return;
      if (!(await manager.existsBy(StepExecutionEntity, { id, status: In(['STARTING', 'STARTED']) }))) return;
      await this.queue.add(manager, { id, executionId, jobName, launchedBy });
    });
  }

  async getStep(id: string): Promise<StepRecord> {
    return toStepRecord(await this.database.use((manager) => manager.findOneByOrFail(StepExecutionEntity, { id })));
  }

  async findStep(name: string, pass: number): Promise<StepRecord | undefined> {
    const where = { instanceId: this.execution.instanceId, name, pass, parentKey: IsNull() };
    const [row] = await this.database.use((manager) =>
      manager.find(StepExecutionEntity, { where, order: { attempt: 'DESC' }, take: 1 }),
    );
    return row && toStepRecord(row);
  }

  countStarts(name: string): Promise<number> {
    const where = { instanceId: this.execution.instanceId, name, parentKey: IsNull() };
    return this.database.use((manager) => manager.countBy(StepExecutionEntity, where));
  }

  async stepsWithCommits(): Promise<string[]> {
    const where = { instanceId: this.execution.instanceId, commitCount: MoreThan(0) };
    const rows = await this.database.use((manager) =>
      manager.find(StepExecutionEntity, { select: { name: true }, where }),
    );
    return rows.map(({ name }) => name);
  }

  async findPartitions(parentKey: string): Promise<StepRecord[]> {
    const where = { instanceId: this.execution.instanceId, parentKey };
    const rows = await this.database.use((manager) =>
      manager.find(StepExecutionEntity, { where, order: { attempt: 'ASC' } }),
    );
    const latest: StepRecord[] = [];
    for (const row of rows) latest[row.partitionState!.index] = toStepRecord(row);
    return latest;
  }

  async loadContext(scope: ContextScope): Promise<Record<string, Json>> {
    const where = { instanceId: this.execution.instanceId, scope };
    const rows = await this.database.use((manager) => manager.findBy(ContextEntity, where));
    return Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value) as Json]));
  }

  listFiles(): AsyncIterable<StoredFile> {
    const folder = { instanceId: this.execution.instanceId, directory: this.outputDirectory };
    return allPages((cursor) => this.database.use((manager) => pageOfFiles(manager, folder, { cursor, limit: 1000 })));
  }

  private asOwner(work: (manager: EntityManager) => Promise<void>): Promise<void> {
    return this.database.use(() =>
      this.database.transaction(async (transaction) => {
        const { manager } = await transaction.runner();
        await this.queue.asOwner(manager, this.lease);
        await work(manager);
      }, tagOf(this.lease)),
    );
  }

  private async apply(manager: EntityManager, { steps = [], rejects = [], contexts = {}, files, outcome }: Changes) {
    const { instanceId } = this.execution;
    await saveRejects(manager, instanceId, rejects);
    if (files) await saveFiles(manager, { instanceId, directory: this.outputDirectory }, files);
    // From here to the commit the lease's row is locked and heartbeats wait, so the long writes come before.
    const known = steps.filter(({ version }) => version > 1);
    const saved = await this.queue.asOwner(manager, this.lease, steps.length > 0 ? known.map(stepUpdate) : undefined);
    if (saved < known.length) {
      throw new TransientError(
        `The step ${known[saved]!.name} is further than its owner knew: a commit's answer was lost.`,
      );
    }
    await this.addSteps(manager, steps);
    for (const scope of ['job', 'flow'] as const) {
      for (const [name, value] of contexts[scope] ?? []) {
        const key = { instanceId, scope, name };
        if (value === undefined) await manager.delete(ContextEntity, key);
        else await manager.upsert(ContextEntity, { ...key, value }, Object.keys(key));
      }
    }
    if (outcome) await this.queue.end(manager, this.lease, outcome);
  }

  private async addSteps(manager: EntityManager, steps: readonly StepRecord[]): Promise<void> {
    const { instanceId, attempt } = this.execution;
    const now = Date.now();
    const created = steps.filter(({ version }) => version === 1);
    const rows = created.map(({ id, executionId, name, pass, streamKey, partition, status }, index) => ({
      id,
      executionId,
      instanceId,
      attempt,
      name,
      pass,
      streamKey,
      ...changingColumns(created[index]!),
      parentKey: partition?.parentKey ?? null,
      partitionState: partition,
      startedAt: status === 'STARTING' ? null : now,
      endedAt: null,
    }));
    await insertRows(manager, StepExecutionEntity, rows);
  }
}
