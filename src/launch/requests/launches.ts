import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { JobDefinition } from '../../core/definition.js';
import { ConstraintError } from '../../core/errors.js';
import type { Json } from '../../core/json.js';
import type { LaunchContext } from '../../core/run.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import {
  type ExecutionPurpose,
  type TransactionHook,
  ExecutionRepository,
} from '../../repository/execution-repository.js';
import { newId } from '../../repository/ids.js';
import { LaunchInDoubtError } from '../../repository/launch-commit.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { parameterNamesOf, reviveParameters, withoutBlanks } from '../../schema/parameters/parameters.js';
import { FileStore } from '../../storage/file-store.js';
import type { Upload } from '../../storage/upload.js';
import { assertMayLaunch, assertMayRelaunch, isAdmin, isSubjectToWaitingLimit } from '../access/access-rules.js';
import { type Actor, launchedByOf } from '../access/actor.js';
import { assertChangeable } from '../follow-ups/correction-input.js';
import { withFamilyCheck } from '../follow-ups/family-rules.js';
import { JobRegistry } from '../registry/job-registry.js';
import {
  assertAvailable,
  assertCheckable,
  assertRestartable,
  changeParameters,
  checkFiles,
  checkParameters,
  filesOfRelaunch,
  hashOf,
  identityHashOf,
} from './launch-checks.js';
import { LaunchSettings } from '../launch-settings.js';
import { BatchRequestError } from './request-error.js';
import { RunEvents } from '../run-events.js';
import { StorageLimit } from './storage-limit.js';
import { WaitingLimit } from './waiting-limit.js';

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

/** A launch with the host's context, which is captured before the upload is received. */
interface CapturedLaunch extends Launch {
  readonly launchContext: LaunchContext | null;
}

/** The purpose of a check. */
export const CHECK: ExecutionPurpose = { purpose: 'check', subjectId: null, subjectInstanceId: null };
const PLAIN_LAUNCH: ExecutionPurpose = { purpose: null, subjectId: null, subjectInstanceId: null };

/**
 * A launch that loses a race is tried again against what the winner stored. Only an incrementer can make it lose twice.
 */
const MAX_CONFLICT_ATTEMPTS = 100;

/** Turns launches and restarts into stored executions. */
@Injectable()
export class Launches {
  private readonly waitingLimit: WaitingLimit;

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: ExecutionRepository,
    queue: WorkQueue,
    private readonly fileStore: FileStore,
    private readonly storageLimit: StorageLimit,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {
    this.waitingLimit = new WaitingLimit(queue, settings.maxWaitingLaunches);
  }

  /** Resolves once the files and the execution are durable. A refused launch leaves neither. */
  async launch(launch: Launch): Promise<JobExecutionEntity> {
    const { actor } = launch;
    const job = this.registry.get(launch.jobName);
    assertMayLaunch(actor, job, this.registry.descendantsOf(job));
    assertAvailable(job);
    if (launch.purpose?.purpose === 'check') {
      assertCheckable(job);
    }
    const launchContext = await this.settings.hostContext.capture(actor);
    // A request with a key may repeat an earlier one, and must then get that execution even at the limit.
    if (launch.idempotencyKey === undefined) {
      await this.assertBelowWaitingLimit(actor);
    }
    const uploadId = newId();
    const mayBeRepeat = launch.idempotencyKey !== undefined;
    const upload = await this.storageLimit.guard(this.fileStore.beginUpload(uploadId), actor, mayBeRepeat);
    let isUploadInUse = false;
    try {
      const givenParameters = withoutBlanks(job.parameters, await launch.receive(upload, job));
      checkFiles(launch.purpose?.purpose === 'undo' ? { ...job, files: {} } : job, upload.files);
      await upload.sync();
      const execution = await this.storeInOrder(job, { ...launch, launchContext }, givenParameters, upload);
      isUploadInUse = execution.uploadId === uploadId;
      // Check again after the commit: the clean-up of orphans may have removed the upload, and relies on this check.
      if (isUploadInUse) {
        await upload.assertPresent();
      }
      return execution;
    } catch (error) {
      // A commit whose response was lost may have gone through. If that cannot be told, the files stay for the clean-
      // up.
      if (!(error instanceof BatchRequestError)) {
        isUploadInUse =
          error instanceof LaunchInDoubtError || (await this.executions.usesUpload(uploadId).catch(() => true));
      }
      throw error;
    } finally {
      if (!isUploadInUse) {
        await upload.discard();
      }
    }
  }

  /** Creates a new execution of the same instance, with the same files. */
  restart(
    execution: JobExecutionEntity,
    changes: object,
    actor: Actor,
    transactionHook?: TransactionHook,
  ): Promise<JobExecutionEntity> {
    const job = this.registry.get(execution.jobName);
    assertMayLaunch(actor, job, this.registry.descendantsOf(job));
    assertAvailable(job);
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

  /** Stores the launch, after the actor's earlier launches where a limit or an incrementer needs that. */
  private storeInOrder(job: JobDefinition, launch: CapturedLaunch, givenParameters: object, upload: Upload) {
    // A launch that is exempt from the limit is ordered with the application's own launches.
    const launchedBy = isSubjectToWaitingLimit(launch.actor) ? launchedByOf(launch.actor) : null;
    // Launches that all waited for the storage limit's lock would use up the pool.
    const isAlwaysSerial = job.incrementer !== undefined || this.storageLimit.appliesTo(launch.actor);
    const store = () => retryOnConflict(() => this.tryToStore(job, launch, givenParameters, upload));
    return this.waitingLimit.storeInOrder(launchedBy, isAlwaysSerial, store);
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

  private async assertBelowWaitingLimit(actor: Actor): Promise<void> {
    if (isSubjectToWaitingLimit(actor)) {
      await this.waitingLimit.assertNotReached(launchedByOf(actor));
    }
  }
}

/** An instance keeps its owner and its context, whoever restarts it. */
export function ownerOf({ launchedBy, launchedAsAdmin, launchContext }: JobExecutionEntity) {
  return { launchedBy, launchedAsAdmin, launchContext };
}

function purposeOf({ purpose, subjectId, subjectInstanceId }: JobExecutionEntity): ExecutionPurpose {
  return { purpose, subjectId, subjectInstanceId };
}

/** Whether the job declares something that shows that it keeps the records of its files. */
function isImport({ checkable, items, row }: JobDefinition): boolean {
  return Boolean(checkable) || items !== undefined || row !== undefined;
}

/** The stored form of an idempotency key. It includes the owner, so that two callers can use the same key. */
function requestKeyOf(launchedBy: string | null, idempotencyKey: string): string {
  return hashOf(launchedBy, idempotencyKey);
}

/**
 * A hash of what a request contains, to tell a repeated request from a reused idempotency key. For a job with an
 * incrementer only the given parameters count, because the others differ each time.
 */
function requestHashOf(
  job: JobDefinition,
  { purpose, subjectId }: ExecutionPurpose,
  parameters: Record<string, Json>,
  givenParameters: object,
  files: readonly UploadedFile[],
): string {
  const entries = Object.entries(parameters).filter(([name]) => !job.incrementer || name in givenParameters);
  entries.sort(([a], [b]) => (a < b ? -1 : 1));
  const fileHashes = files.map(({ field, sha256 }) => [field, sha256]);
  const purposeParts = purpose === null ? [] : [purpose, subjectId];
  return hashOf(job.name, entries, fileHashes, ...purposeParts);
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
