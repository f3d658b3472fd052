import { isDeepStrictEqual } from 'node:util';
import type { JobDefinition } from '../../core/definition.js';
import { ConstraintError } from '../../core/errors.js';
import type { Json } from '../../core/json.js';
import type { LaunchContext } from '../../core/run.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { ExecutionPurpose, ExecutionRepository, TransactionHook } from '../../repository/execution-repository.js';
import { parameterNamesOf, reviveParameters } from '../../schema/parameters/parameters.js';
import type { Upload } from '../../storage/upload.js';
import { assertMayRelaunch, isAdmin, isSubjectToWaitingLimit } from '../access/access-rules.js';
import { type Actor, launchedByOf } from '../access/actor.js';
import { assertChangeable } from '../follow-ups/correction-input.js';
import { withFamilyCheck } from '../follow-ups/family-rules.js';
import type { RunEvents } from '../run-events.js';
import { requestHashOf, requestKeyOf } from './idempotency.js';
import {
  assertRestartable,
  changeParameters,
  checkParameters,
  filesOfRelaunch,
  identityHashOf,
} from './launch-checks.js';
import { type Launch, ownerOf } from './launch.js';
import { BatchRequestError } from './request-error.js';
import type { StorageLimit } from './storage-limit.js';
import type { WaitingLimit } from './waiting-limit.js';

/** A launch with the host's context, which is captured before the upload is received. */
interface CapturedLaunch extends Launch {
  readonly launchContext: LaunchContext | null;
}

const PLAIN_LAUNCH: ExecutionPurpose = { purpose: null, subjectId: null, subjectInstanceId: null };

/**
 * A launch that loses a race is tried again against what the winner stored. Only an incrementer can make it lose twice.
 */
const MAX_CONFLICT_ATTEMPTS = 100;

/** Decides which instance an admitted launch or restart belongs to, and stores its execution, whatever races it meets. */
export class LaunchStore {
  constructor(
    private readonly executions: ExecutionRepository,
    private readonly waitingLimit: WaitingLimit,
    private readonly storageLimit: StorageLimit,
    private readonly events: RunEvents,
  ) {}

  /** Stores the launch, after the actor's earlier launches where a limit or an incrementer needs that. */
  launch(job: JobDefinition, launch: CapturedLaunch, givenParameters: object, upload: Upload) {
    // A launch that is exempt from the limit is ordered with the application's own launches.
    const launchedBy = isSubjectToWaitingLimit(launch.actor) ? launchedByOf(launch.actor) : null;
    // Launches that all waited for the storage limit's lock would use up the pool.
    const isAlwaysSerial = job.incrementer !== undefined || this.storageLimit.appliesTo(launch.actor);
    const store = () => retryOnConflict(() => this.tryToStore(job, launch, givenParameters, upload));
    return this.waitingLimit.storeInOrder(launchedBy, isAlwaysSerial, store);
  }

  /** Creates a new execution of the same instance, with the same files. */
  restart(
    job: JobDefinition,
    execution: JobExecutionEntity,
    changes: object,
    transactionHook?: TransactionHook,
  ): Promise<JobExecutionEntity> {
    return retryOnConflict(async () => {
      const previous = await this.executions.latestOfInstance(execution.instanceId);
      if (!previous) {
        throw new BatchRequestError('not-found', `The execution ${execution.id} has been deleted.`);
      }
      assertRestartable(job, previous);
      if (previous.id !== execution.id) {
        throw new BatchRequestError(
          'conflict',
          `It was restarted before. Restart the latest execution, ${previous.id}.`,
        );
      }
      const parameters = changeParameters(job, previous.parameters, changes);
      if (identityHashOf(job, parameters) !== identityHashOf(job, previous.parameters)) {
        const names = job.identifying?.join(', ');
        throw new BatchRequestError('invalid', `A restart cannot change the identifying parameters (${names}).`);
      }
      if (previous.purpose !== null) {
        const declaredNames = parameterNamesOf(job.parameters);
        const isChanged = (name: string) =>
          name in changes && !isDeepStrictEqual(parameters[name], previous.parameters[name]);
        assertChangeable(previous.purpose, declaredNames.filter(isChanged), declaredNames);
      }
      const { jobName, uploadId, files } = previous;
      const next = { jobName, uploadId, files, parameters, requestKey: null, requestHash: null };
      return this.create({ ...next, ...ownerOf(previous), ...purposeOf(previous) }, { previous }, transactionHook);
    });
  }

  async assertBelowWaitingLimit(actor: Actor): Promise<void> {
    if (isSubjectToWaitingLimit(actor)) {
      await this.waitingLimit.assertNotReached(launchedByOf(actor));
    }
  }

  /** Returns nothing if another launch got in between, and this one has to be tried again. */
  private async tryToStore(job: JobDefinition, launch: CapturedLaunch, givenParameters: object, upload: Upload) {
    const { actor, idempotencyKey, baseParameters, purpose = PLAIN_LAUNCH } = launch;
    const transactionHook = this.storageLimit.addCheck(launch.transactionHook, actor);
    const { files } = upload;
    const launchedBy = launchedByOf(actor);
    const parameters = await this.completeParameters(job, givenParameters, baseParameters);
    const requestKey = idempotencyKey === undefined ? null : requestKeyOf(launchedBy, idempotencyKey);
    const requestHash = requestKey === null ? null : requestHashOf(job, purpose, parameters, givenParameters, files);

    if (requestKey) {
      const earlier = await this.executions.findByRequestKey(requestKey);
      if (earlier?.requestHash === requestHash) {
        return earlier;
      }
      if (earlier) {
        throw new BatchRequestError('key-reused', 'This Idempotency-Key was used for other content.');
      }
    }
    await this.assertBelowWaitingLimit(actor);
    const uploadId = files.length > 0 ? upload.id : null;
    const next = { jobName: job.name, parameters, uploadId, files, requestKey, requestHash, ...purpose };
    const identityHash = purpose.purpose === null ? identityHashOf(job, parameters) : null;
    const previous = identityHash === null ? undefined : await this.executions.latestOfIdentity(identityHash);
    if (!previous) {
      const parentId = actor.kind === 'parent-job' ? actor.instanceId : null;
      return this.create(
        { ...next, launchedBy, launchedAsAdmin: isAdmin(actor), launchContext: launch.launchContext, ...launch.owner },
        { identityHash, parentId, isImport: isImport(job) },
        transactionHook,
      );
    }

    // The previous execution may have appeared since the look-ups above. It is then either a copy of this very
    // request, or a launch that took the same value from the incrementer.
    if (requestKey && previous.requestKey === requestKey) {
      return undefined;
    }
    if (job.incrementer && !job.identifying?.some((name) => name in givenParameters)) {
      const currentParameters = await this.completeParameters(job, givenParameters, baseParameters);
      if (identityHashOf(job, currentParameters) !== identityHash) {
        return undefined;
      }
    }
    assertMayRelaunch(actor, job, previous);
    assertRestartable(job, previous);
    const relaunch = { ...next, ...ownerOf(previous), files: filesOfRelaunch(job, previous, files) };
    return this.create(relaunch, { previous }, transactionHook);
  }

  /** Adds the incrementer's next values and the defaults to the given parameters, and validates the result. */
  private async completeParameters(
    job: JobDefinition,
    givenParameters: object,
    base: Record<string, Json> = {},
  ): Promise<Record<string, Json>> {
    const incremented = Object.entries((await this.nextIncrementerValues(job)) ?? {});
    const missing = Object.fromEntries(incremented.filter(([name]) => !Object.hasOwn(base, name)));
    return checkParameters(job, { ...missing, ...givenParameters }, base);
  }

  private async nextIncrementerValues(job: JobDefinition): Promise<object | undefined> {
    if (!job.incrementer) {
      return undefined;
    }
    const latest = await this.executions.latestOfJob(job.name);
    return job.incrementer(latest && reviveParameters(job.parameters, latest.parameters));
  }

  private async create(...[next, origin, hook]: Parameters<ExecutionRepository['create']>) {
    const restartedInstanceId = 'previous' in origin ? origin.previous.instanceId : undefined;
    const launchInstanceId = next.subjectInstanceId ?? restartedInstanceId;
    const checkedHook = launchInstanceId
      ? withFamilyCheck(hook, launchInstanceId, next.purpose, restartedInstanceId)
      : hook;
    const created = await this.executions.create(next, origin, checkedHook);
    if (created) {
      this.events.emit('queued', created.id);
    }
    return created;
  }
}

function purposeOf({ purpose, subjectId, subjectInstanceId }: JobExecutionEntity): ExecutionPurpose {
  return { purpose, subjectId, subjectInstanceId };
}

/** Whether the job declares something that shows that it keeps the records of its files. */
function isImport({ checkable, items, row }: JobDefinition): boolean {
  return Boolean(checkable) || items !== undefined || row !== undefined;
}

/** Repeats an attempt that lost a race against another launch, which it shows by no result or a `ConstraintError`. */
async function retryOnConflict(attempt: () => Promise<JobExecutionEntity | undefined>): Promise<JobExecutionEntity> {
  for (let count = 0; count < MAX_CONFLICT_ATTEMPTS; count++) {
    try {
      const execution = await attempt();
      if (execution) {
        return execution;
      }
    } catch (error) {
      if (!(error instanceof ConstraintError)) {
        throw error;
      }
    }
  }
  throw new BatchRequestError('conflict', 'Other launches of this job kept getting there first. Try again.');
}
