import { setMaxListeners } from 'node:events';
import { type EntityManager, In, IsNull, MoreThan, Raw } from 'typeorm';
import { TransientError } from '../core/errors.js';
import { Interruption } from '../core/interruption.js';
import type { Json } from '../core/json.js';
import type { StoredFile } from '../core/run.js';
import type { Outcome } from '../core/status.js';
import type { Changes, ContextScope, RunStore, StepRecord, StoreTransaction } from '../core/store.js';
import type { Database } from '../database/database.js';
import type { SqlTransaction } from '../database/sql-transaction.js';
import { tableOf } from '../database/table-names.js';
import { ChildLinkEntity } from './entities/child-link.entity.js';
import { saveSamples } from './check-samples.js';
import { ContextEntity } from './entities/context.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { RejectEntity } from './entities/reject.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { WorkEntity } from './entities/work.entity.js';
import { newId } from './ids.js';
import { saveInputs } from './inputs.js';
import { allFiles, saveFiles } from './output-files.js';
import { saveRejects } from './rejects.js';
import { insertRows, updateRows } from './rows.js';
import { changingColumns, toStepRecord, toStepUpdate } from './step-rows.js';
import { type Lease, tagOf, type WorkQueue } from './work-queue.js';

/** The version of a step record that has not been stored before. */
const FIRST_VERSION = 1;
/** How long an interrupted run still waits for a connection, so that the chunk in hand usually commits. */
const WAIT_AFTER_INTERRUPTION_MS = 2000;

/**
 * The repository as the owner of one lease uses it. Nothing that it writes commits once the lease has another owner.
 */
export class LeasedStore implements RunStore {
  readonly newId = newId;
  private readonly endOfWaiting = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly queue: WorkQueue,
    protected readonly lease: Lease,
    protected readonly execution: JobExecutionEntity,
    private readonly outputDirectory: string,
  ) {
    setMaxListeners(0, this.endOfWaiting.signal);
  }

  /** Ends the waits for a connection, now and later, shortly after the run's signal is aborted. */
  endWaitsOn(signal: AbortSignal): void {
    const endWaits = () => this.endOfWaiting.abort(signal.reason);
    const startTimer = () => void setTimeout(endWaits, WAIT_AFTER_INTERRUPTION_MS).unref();
    if (signal.aborted) {
      startTimer();
    } else {
      signal.addEventListener('abort', startTimer, { once: true });
    }
  }

  commit(work: (transaction: StoreTransaction) => Promise<Changes>): Promise<void> {
    return this.database.transaction(async (transaction) => {
      transaction.isOfCheck = this.execution.purpose === 'check';
      transaction.permits.signal = this.endOfWaiting.signal;
      const changes = await work(transaction);
      transaction.permits.beginBookkeeping();
      await this.database.use(() => this.saveChanges(transaction, changes));
    }, tagOf(this.lease));
  }

  async assertOwner(): Promise<void> {
    const current = await this.queue.find(this.lease.id);
    if (current?.fence !== this.lease.fence) {
      throw new Interruption('takeover');
    }
  }

  markStarted(): Promise<void> {
    return this.writeAsOwner(async (manager) => {
      const where = { id: this.execution.id, status: 'STARTING' } as const;
      await updateRows(manager, JobExecutionEntity, where, { status: 'STARTED', startedAt: Date.now() });
    });
  }

  /** Ends the leased execution or partition, with the steps of it that have not ended. */
  end(outcome: Outcome): Promise<void> {
    return this.writeAsOwner((manager) => this.queue.end(manager, this.lease, outcome));
  }

  /** Queues a partition for any worker, unless it is queued already or has ended. */
  enqueuePartition(id: string): Promise<void> {
    const { executionId, jobName, launchedBy } = this.lease;
    return this.writeAsOwner(async (manager) => {
      // The order of these checks matters. A partition's step ends before its work is deleted, so a partition that
      // has just ended is caught by one of them.
      const isQueued = await manager.existsBy(WorkEntity, { id });
      if (isQueued) {
        return;
      }
      const isUnended = await manager.existsBy(StepExecutionEntity, { id, status: In(['STARTING', 'STARTED']) });
      if (!isUnended) {
        return;
      }
      await this.queue.add(manager, { id, executionId, jobName, launchedBy });
    });
  }

  async getStep(id: string): Promise<StepRecord> {
    const row = await this.database.use((manager) => manager.findOneByOrFail(StepExecutionEntity, { id }));
    return toStepRecord(row);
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

  async findStepsWithCommits(): Promise<Pick<StepRecord, 'name' | 'streamKey'>[]> {
    const { instanceId } = this.execution;
    const links = tableOf(this.database.dataSource.manager, ChildLinkEntity);
    const keysWithChild = `SELECT l.stream_key FROM ${links} l WHERE l.instance_id = :instanceId`;
    const hasChild = Raw((column) => `${column} IN (${keysWithChild})`, { instanceId });
    const where = [
      { instanceId, commitCount: MoreThan(0) },
      { instanceId, streamKey: hasChild },
    ];
    return this.database.use((manager) =>
      manager.find(StepExecutionEntity, { select: { name: true, streamKey: true }, where }),
    );
  }

  async findPartitions(parentKey: string): Promise<StepRecord[]> {
    const where = { instanceId: this.execution.instanceId, parentKey };
    const rows = await this.database.use((manager) =>
      manager.find(StepExecutionEntity, { where, order: { attempt: 'ASC' } }),
    );
    // The rows come oldest first, so a later attempt replaces an earlier one.
    const latestByIndex: StepRecord[] = [];
    for (const row of rows) {
      latestByIndex[row.partitionState!.index] = toStepRecord(row);
    }
    return latestByIndex;
  }

  async loadContext(scope: ContextScope): Promise<Record<string, Json>> {
    const where = { instanceId: this.execution.instanceId, scope };
    const rows = await this.database.use((manager) => manager.findBy(ContextEntity, where));
    return Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value) as Json]));
  }

  listFiles(): AsyncIterable<StoredFile> {
    const folder = { instanceId: this.execution.instanceId, directory: this.outputDirectory };
    return allFiles(this.database, folder);
  }

  /** Runs `work` in a transaction that commits only if this lease still holds. It is short, and needs no permit. */
  private writeAsOwner(work: (manager: EntityManager) => Promise<void>): Promise<void> {
    return this.database.write(async (manager) => {
      await this.queue.renewInTransaction(manager, this.lease);
      await work(manager);
    }, tagOf(this.lease));
  }

  /** Writes everything that one commit stores, and checks the lease in the same transaction. */
  private async saveChanges(transaction: SqlTransaction, changes: Changes): Promise<void> {
    const { manager } = await transaction.runner();
    const { steps = [], contexts = {}, files, outcome } = changes;
    const { instanceId } = this.execution;
    // The long writes come first. Once the lease is renewed, its row is locked and heartbeats wait for the commit.
    if (steps[0]) {
      await this.saveFindings(transaction, steps[0], changes);
    }
    if (files) {
      await saveFiles(manager, { instanceId, directory: this.outputDirectory }, files);
    }

    const existingSteps = steps.filter(({ version }) => version > FIRST_VERSION);
    const stepUpdates = steps.length > 0 ? existingSteps.map(toStepUpdate) : undefined;
    const updatedSteps = await this.queue.renewInTransaction(manager, this.lease, stepUpdates);
    if (updatedSteps < existingSteps.length) {
      const { name } = existingSteps[updatedSteps]!;
      throw new TransientError(`The step ${name} is further than its owner knew: a commit's answer was lost.`);
    }
    await this.insertNewSteps(manager, steps);

    for (const scope of ['job', 'flow'] as const) {
      for (const [name, value] of contexts[scope] ?? []) {
        const key = { instanceId, scope, name };
        if (value === undefined) {
          await manager.delete(ContextEntity, key);
        } else {
          await manager.upsert(ContextEntity, { ...key, value }, Object.keys(key));
        }
      }
    }
    if (outcome) {
      await this.queue.end(manager, this.lease, outcome);
    }
  }

  /** Saves what a step has found out about its input. */
  private async saveFindings(transaction: SqlTransaction, step: StepRecord, changes: Changes): Promise<void> {
    const { manager } = await transaction.runner();
    const { rejects = [], inputs = [], samples = [] } = changes;
    const { instanceId } = this.execution;
    if (changes.dropsUncommittedRejects) {
      await manager.delete(RejectEntity, { instanceId, uncommittedIn: step.streamKey });
    }
    await saveRejects(transaction, instanceId, step.streamKey, rejects);
    await saveInputs(manager, this.execution, inputs);
    if (samples.length > 0) {
      await saveSamples(manager, instanceId, step, samples);
    }
  }

  private async insertNewSteps(manager: EntityManager, steps: readonly StepRecord[]): Promise<void> {
    const { instanceId, attempt } = this.execution;
    const now = Date.now();
    const newSteps = steps.filter(({ version }) => version === FIRST_VERSION);
    const rows = newSteps.map((step) => ({
      id: step.id,
      executionId: step.executionId,
      instanceId,
      attempt,
      name: step.name,
      pass: step.pass,
      streamKey: step.streamKey,
      ...changingColumns(step),
      parentKey: step.partition?.parentKey ?? null,
      partitionState: step.partition,
      startedAt: step.status === 'STARTING' ? null : now,
      endedAt: null,
    }));
    await insertRows(manager, StepExecutionEntity, rows);
  }
}
