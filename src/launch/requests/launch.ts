import type { JobDefinition } from '../../core/definition.js';
import type { Json } from '../../core/json.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { ExecutionPurpose, TransactionHook } from '../../repository/execution-repository.js';
import type { Upload } from '../../storage/upload.js';
import type { Actor } from '../access/actor.js';

/** A request to launch a job, from code, a route, a schedule or a parent job. */
export interface Launch {
  readonly jobName: string;
  readonly actor: Actor;
  readonly idempotencyKey?: string;
  /** Absent for a plain launch. With a purpose, the launch is a new instance whatever its identifying parameters are. */
  readonly purpose?: ExecutionPurpose;
  /** Stored parameters of another execution, over which the given ones are laid. */
  readonly baseParameters?: Record<string, Json>;
  /** Whom the execution belongs to, if not to the actor. */
  readonly owner?: ReturnType<typeof ownerOf>;
  /** Adds the launch's files to the upload, and returns its parameters. */
  readonly receive: (upload: Upload, job: JobDefinition) => Promise<object>;
  /** A write that commits together with the new execution. */
  readonly transactionHook?: TransactionHook;
}

/** The purpose of a check. */
export const CHECK: ExecutionPurpose = { purpose: 'check', subjectId: null, subjectInstanceId: null };

/** An instance keeps its owner and its context, whoever restarts it. */
export function ownerOf({ launchedBy, launchedAsAdmin, launchContext }: JobExecutionEntity) {
  return { launchedBy, launchedAsAdmin, launchContext };
}
