import { type EntityManager, type FindOptionsWhere, In, LessThan } from 'typeorm';
import type { Page } from '../core/definition.js';
import { TransientError } from '../core/errors.js';
import type { BatchStatus } from '../core/status.js';
import type { Database } from '../database/database.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { JobInstanceEntity } from './entities/job-instance.entity.js';
import { toExecutions } from './execution-views.js';
import type { Execution } from './execution-types.js';
import { idCursor, type Paging } from './paging.js';
import { isId, newId } from './ids.js';
import { insertRows, toPage, updateRows } from './rows.js';
import type { WorkQueue } from './work-queue.js';

/** Narrows a list of executions. */
export interface ExecutionFilter {
  readonly job?: string;
  /** Any of these. */
  readonly status?: readonly BatchStatus[];
  readonly instanceId?: string;
  readonly launchedBy?: string;
}

export type NewExecution = Pick<
  JobExecutionEntity,
  'jobName' | 'launchedBy' | 'parameters' | 'uploadId' | 'files' | 'requestKey' | 'requestHash'
>;

/** A write that commits with a new execution, or throws to prevent it. The tag marks their transaction. */
export interface TransactionHook {
  readonly tag: string;
  readonly write: (manager: EntityManager, executionId: string) => Promise<void>;
}

type NewInstance = Pick<JobInstanceEntity, 'identityHash' | 'parentId'>;

const UNENDED = In<BatchStatus>(['STARTING', 'STARTED']);

/** Job instances and executions, as everyone but a run's owner sees them. */
export class ExecutionRepository {
  constructor(
    private readonly database: Database,
    private readonly queue: WorkQueue,
  ) {}

  /**
   * Stores an execution and its place in the queue: the first of a new instance, or the one after `previous`.
   * Throws a `ConstraintError` when another launch got there first, and returns nothing when `previous` has changed.
   */
  async create(
    launch: NewExecution,
    after: NewInstance | { previous: JobExecutionEntity },
    alongside?: TransactionHook,
  ) {
    const previous = 'previous' in after ? after.previous : undefined;
    const { jobName, launchedBy } = launch;
    const row: JobExecutionEntity = {
      ...launch,
      id: newId(),
      instanceId: previous?.instanceId ?? newId(),
      attempt: (previous?.attempt ?? 0) + 1,
      status: 'STARTING',
      stopRequested: false,
      exitCode: 'UNKNOWN',
      exitDescription: '',
      createdAt: Date.now(),
      startedAt: null,
      endedAt: null,
    };
    const insert = async (manager: EntityManager) => {
      if ('identityHash' in after) {
        const instance = { ...after, id: row.instanceId, jobName, createdAt: row.createdAt };
        await insertRows(manager, JobInstanceEntity, [instance]);
      } else {
        // Locks the row, so that a restart and an abandon or a deletion cannot both win.
        const { id, status } = after.previous;
        if ((await updateRows(manager, JobExecutionEntity, { id, status }, { status })) !== 1) return undefined;
      }
      await insertRows(manager, JobExecutionEntity, [row]);
      await this.queue.add(manager, { id: row.id, executionId: row.id, jobName, launchedBy });
      await alongside?.write(manager, row.id);
      return row;
    };
    // A process that froze in here holds the key that its client's next try, through another process, waits for.
    const key = launch.requestKey ?? ('previous' in after ? after.previous.id : after.identityHash);
    const tag = alongside?.tag ?? (key && `chunkwise launch ${key.slice(0, 32)}`);
    try {
      if (!tag) return await this.database.write(insert);
      return await this.database.evicting(tag, this.queue.leaseMilliseconds, () => this.database.write(insert, tag));
    } catch (error) {
      // If only the commit's answer was lost, the job runs, and a caller who heard of a failure would launch it twice.
      if (error instanceof TransientError && (await this.find(row.id).catch(() => undefined))) return row;
      throw error;
    }
  }

  async find(id: string): Promise<JobExecutionEntity | undefined> {
    return isId(id) ? this.first({ id }, 'id') : undefined;
  }

  findByRequestKey(requestKey: string): Promise<JobExecutionEntity | undefined> {
    return this.first({ requestKey }, 'id');
  }

  async usesUpload(uploadId: string): Promise<boolean> {
    return (await this.first({ uploadId }, 'id')) !== undefined;
  }

  latestOfJob(jobName: string): Promise<JobExecutionEntity | undefined> {
    return this.first({ jobName, attempt: 1 }, 'id');
  }

  latestOfInstance(instanceId: string): Promise<JobExecutionEntity | undefined> {
    return this.first({ instanceId }, 'attempt');
  }

  async latestOfIdentity(identityHash: string): Promise<JobExecutionEntity | undefined> {
    const instance = await this.database.use((manager) => manager.findOneBy(JobInstanceEntity, { identityHash }));
    return instance ? this.latestOfInstance(instance.id) : undefined;
  }

  async view(row: JobExecutionEntity): Promise<Execution> {
    const [execution] = await this.database.use((manager) => toExecutions(manager, [row]));
    return execution!;
  }

  list({ job, status, instanceId, launchedBy, cursor, limit }: ExecutionFilter & Paging): Promise<Page<Execution>> {
    const common = {
      ...(job !== undefined && { jobName: job }),
      ...(instanceId !== undefined && { instanceId }),
      ...(launchedBy !== undefined && { launchedBy }),
      ...(cursor !== undefined && { id: LessThan(idCursor(cursor)) }),
    };
    const where = status?.length ? status.map((each) => ({ ...common, ...whereStatus(each) })) : common;
    return this.database.use(async (manager) => {
      const rows = await manager.find(JobExecutionEntity, { where, order: { id: 'DESC' }, take: limit + 1 });
      const { items, next } = toPage(rows, limit, ({ id }) => id);
      return { items: await toExecutions(manager, items), next };
    });
  }

  /** Returns false when the execution has ended. */
  async requestStop(id: string): Promise<boolean> {
    const request = this.database.use((manager) =>
      updateRows(manager, JobExecutionEntity, { id, status: UNENDED }, { stopRequested: true }),
    );
    return (await request) === 1;
  }

  isStopRequested(id: string): Promise<boolean> {
    return this.database.use((manager) => manager.existsBy(JobExecutionEntity, { id, stopRequested: true }));
  }

  /** Returns false unless the execution is failed or stopped, and the last of its instance. */
  abandon({ id, instanceId, attempt }: JobExecutionEntity): Promise<boolean> {
    return this.database.write(async (manager) => {
      const where = { id, status: In<BatchStatus>(['FAILED', 'STOPPED']) };
      if ((await updateRows(manager, JobExecutionEntity, where, { id })) !== 1) return false;
      if (await manager.existsBy(JobExecutionEntity, { instanceId, attempt: attempt + 1 })) return false;
      return (await updateRows(manager, JobExecutionEntity, { id }, { status: 'ABANDONED' })) === 1;
    });
  }

  private async first(where: FindOptionsWhere<JobExecutionEntity>, latestBy: 'id' | 'attempt') {
    const [row] = await this.database.use((manager) =>
      manager.find(JobExecutionEntity, { where, order: { [latestBy]: 'DESC' }, take: 1 }),
    );
    return row;
  }
}

function whereStatus(status: BatchStatus): FindOptionsWhere<JobExecutionEntity> {
  if (status === 'STOPPING') return { status: UNENDED, stopRequested: true };
  return status === 'STARTING' || status === 'STARTED' ? { status, stopRequested: false } : { status };
}
