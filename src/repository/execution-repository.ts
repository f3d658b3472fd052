import { type EntityManager, type FindOptionsWhere, In, IsNull, LessThan, Not, Or } from 'typeorm';
import type { Page } from '../core/definition.js';
import type { BatchStatus } from '../core/status.js';
import type { Database } from '../database/database.js';
import { JobExecutionEntity, type Purpose } from './entities/job-execution.entity.js';
import { JobInstanceEntity } from './entities/job-instance.entity.js';
import { loadExecution, pageOfExecutions, withoutSteps } from './execution-views.js';
import { rowFinder, type Search } from './execution-search.js';
import type { Execution } from './execution-types.js';
import type { Paging } from './paging.js';
import { isId, newId } from './ids.js';
import { insertInputs } from './inputs.js';
import { commitLaunch, removeLaunch } from './launch-commit.js';
import { insertRows, updateRows } from './rows.js';
import type { WorkQueue } from './work-queue.js';

/** Filters a list of executions. */
export interface ExecutionFilter {
  readonly job?: string;
  /** Keeps the executions that have any of these statuses. */
  readonly status?: readonly BatchStatus[];
  readonly instanceId?: string;
  readonly launchedBy?: string;
  /** True lists the checks, and nothing else. Otherwise they are left out. */
  readonly check?: boolean;
  /** Keeps those created at this time or later. A text is an ISO date or time, in UTC unless it has an offset. */
  readonly since?: Date | string;
  /** Keeps those created before this time. */
  readonly until?: Date | string;
  /** Text in the name of an uploaded file, in a parameter's value or in the `exitDescription`, in any letter case. */
  readonly q?: string;
  /** Whether a later execution has taken over. False, with the status `FAILED`, lists the open failures. */
  readonly restarted?: boolean;
}

/** The columns of an execution that come from its launch request. */
export type NewExecution = Pick<
  JobExecutionEntity,
  | 'jobName'
  | 'launchedBy'
  | 'launchedAsAdmin'
  | 'launchContext'
  | 'parameters'
  | 'uploadId'
  | 'files'
  | 'requestKey'
  | 'requestHash'
> &
  ExecutionPurpose;

/** The columns that say what an execution is for. */
export type ExecutionPurpose = Pick<JobExecutionEntity, 'purpose' | 'subjectId' | 'subjectInstanceId'>;

/** A write that commits together with a new execution, or throws to prevent it. A tag marks their transaction. */
export interface TransactionHook {
  readonly tag?: string;
  readonly write: (manager: EntityManager, executionId: string) => Promise<void>;
}

type NewInstance = Pick<JobInstanceEntity, 'identityHash' | 'parentId'> & {
  /** Whether the job loads its files, so that loading the same one again deserves a warning. */
  readonly isImport: boolean;
};

/** What a new execution belongs to: a new instance, or the instance of the execution that it restarts. */
type ExecutionOrigin = NewInstance | { previous: JobExecutionEntity };

/** How much of a launch's key goes into the tag of its transaction. */
const TAG_KEY_LENGTH = 32;

const UNENDED = In<BatchStatus>(['STARTING', 'STARTED']);

/** Job instances and executions, as everyone but a run's owner sees them. */
export class ExecutionRepository {
  constructor(
    private readonly database: Database,
    private readonly queue: WorkQueue,
  ) {}

  /**
   * Stores and queues an execution: the first of a new instance, or the one after `previous`.
   * Throws a `ConstraintError` when another launch got there first, and returns undefined when `previous` has changed.
   */
  async create(
    launch: NewExecution,
    origin: ExecutionOrigin,
    hook?: TransactionHook,
  ): Promise<JobExecutionEntity | undefined> {
    const previous = 'previous' in origin ? origin.previous : undefined;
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
      if ('identityHash' in origin) {
        const { isImport, ...identity } = origin;
        const instance = { ...identity, id: row.instanceId, jobName, createdAt: row.createdAt };
        await insertRows(manager, JobInstanceEntity, [instance]);
        await insertInputs(manager, row, isImport);
      } else {
        // This update changes nothing but locks the row, so that a restart and an abandon or a deletion cannot both win.
        const { id, status } = origin.previous;
        const lockedRows = await updateRows(manager, JobExecutionEntity, { id, status }, { status });
        if (lockedRows !== 1) {
          return false;
        }
      }
      await insertRows(manager, JobExecutionEntity, [row]);
      await this.queue.add(manager, { id: row.id, executionId: row.id, jobName, launchedBy });
      await hook?.write(manager, row.id);
      return true;
    };
    const tag = hook?.tag ?? launchTransactionTag(row, origin);
    const isStored = await commitLaunch(
      this.database,
      { executionId: row.id, tag, insert, remove: (manager) => removeLaunch(manager, row) },
      this.queue.leaseMilliseconds,
    );
    return isStored ? row : undefined;
  }

  async find(id: string): Promise<JobExecutionEntity | undefined> {
    return isId(id) ? this.findLatest({ id }, 'id') : undefined;
  }

  findByRequestKey(requestKey: string): Promise<JobExecutionEntity | undefined> {
    return this.findLatest({ requestKey }, 'id');
  }

  async usesUpload(uploadId: string): Promise<boolean> {
    const row = await this.findLatest({ uploadId }, 'id');
    return row !== undefined;
  }

  /** The first execution of the job's newest plain launch, or of the newest before an execution. */
  latestOfJob(jobName: string, beforeId?: string): Promise<JobExecutionEntity | undefined> {
    const before = beforeId === undefined ? {} : { id: LessThan(beforeId) };
    return this.findLatest({ jobName, attempt: 1, purpose: IsNull(), ...before }, 'id');
  }

  latestOfInstance(instanceId: string): Promise<JobExecutionEntity | undefined> {
    return this.findLatest({ instanceId }, 'attempt');
  }

  async latestOfIdentity(identityHash: string): Promise<JobExecutionEntity | undefined> {
    const instance = await this.database.use((manager) => manager.findOneBy(JobInstanceEntity, { identityHash }));
    return instance ? this.latestOfInstance(instance.id) : undefined;
  }

  /** Turns a row into the public `Execution`, with its steps and totals. */
  view(row: JobExecutionEntity): Promise<Execution> {
    return this.database.use((manager) => loadExecution(manager, row));
  }

  /** Like `view`, for a launch that has just been accepted. Its caller must get the id, so this never fails. */
  viewAccepted(row: JobExecutionEntity): Promise<Execution> {
    return this.view(row).catch(() => withoutSteps(row));
  }

  /** One page of executions, newest first. */
  list(
    { job, status, instanceId, launchedBy, check, cursor, limit }: ExecutionFilter & Paging,
    search: Search = {},
  ): Promise<Page<Execution>> {
    const conditions: Pick<
      FindOptionsWhere<JobExecutionEntity>,
      'jobName' | 'instanceId' | 'launchedBy' | 'purpose'
    > = {};
    if (job !== undefined) {
      conditions.jobName = job;
    }
    if (instanceId !== undefined) {
      conditions.instanceId = instanceId;
    }
    if (launchedBy !== undefined) {
      conditions.launchedBy = launchedBy;
    }
    conditions.purpose = check ? 'check' : Or(IsNull(), Not<Purpose>('check'));
    const findRows = rowFinder(this.database, conditions, status?.map(whereStatus) ?? [], search);
    return this.database.use((manager) => pageOfExecutions(manager, findRows, { cursor, limit }));
  }

  /** Stores a request that the owner stop the execution. Returns false when the execution has ended. */
  async requestStop(id: string): Promise<boolean> {
    const updatedRows = await this.database.use((manager) =>
      updateRows(manager, JobExecutionEntity, { id, status: UNENDED }, { stopRequested: true }),
    );
    return updatedRows === 1;
  }

  isStopRequested(id: string): Promise<boolean> {
    return this.database.use((manager) => manager.existsBy(JobExecutionEntity, { id, stopRequested: true }));
  }

  /** Marks an execution as abandoned. Returns false unless it is failed or stopped, and the last of its instance. */
  abandon({ id, instanceId, attempt }: JobExecutionEntity): Promise<boolean> {
    return this.database.write(async (manager) => {
      const where = { id, status: In<BatchStatus>(['FAILED', 'STOPPED']) };
      // This update changes nothing but locks the row against a restart.
      const lockedRows = await updateRows(manager, JobExecutionEntity, where, { id });
      if (lockedRows !== 1) {
        return false;
      }
      const wasRestarted = await manager.existsBy(JobExecutionEntity, { instanceId, attempt: attempt + 1 });
      if (wasRestarted) {
        return false;
      }
      const updatedRows = await updateRows(manager, JobExecutionEntity, { id }, { status: 'ABANDONED' });
      return updatedRows === 1;
    });
  }

  private async findLatest(where: FindOptionsWhere<JobExecutionEntity>, latestBy: 'id' | 'attempt') {
    const [row] = await this.database.use((manager) =>
      manager.find(JobExecutionEntity, { where, order: { [latestBy]: 'DESC' }, take: 1 }),
    );
    return row;
  }
}

/**
 * The tag for the transaction of a launch. A process that stalls in that transaction keeps the launch's unique key
 * locked, and the client's retry through another process would wait for it. The tag lets the retry end that transaction.
 */
function launchTransactionTag(launch: JobExecutionEntity, origin: ExecutionOrigin): string {
  const originKey = 'previous' in origin ? origin.previous.id : origin.identityHash;
  const key = launch.requestKey ?? originKey ?? launch.id;
  return `chunkwise launch ${key.slice(0, TAG_KEY_LENGTH)}`;
}

/** The condition for a status as users see it. `STOPPING` is never stored: it is an unended run with a stop request. */
function whereStatus(status: BatchStatus): FindOptionsWhere<JobExecutionEntity> {
  if (status === 'STOPPING') {
    return { status: UNENDED, stopRequested: true };
  }
  if (status === 'STARTING' || status === 'STARTED') {
    return { status, stopRequested: false };
  }
  return { status };
}
