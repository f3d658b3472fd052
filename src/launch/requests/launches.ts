import { Injectable } from '@nestjs/common';
import type { JobDefinition } from '../../core/definition.js';
import { ConstraintError } from '../../core/errors.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { type TransactionHook, ExecutionRepository } from '../../repository/execution-repository.js';
import { newId } from '../../repository/ids.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { reviveParameters, withoutBlanks } from '../../schema/parameters/parameters.js';
import { DataFolder } from '../../storage/data-folder.js';
import { Upload } from '../../storage/upload.js';
import { assertMayLaunch, type Caller, maySee } from './caller.js';
import { JobRegistry } from '../registry/job-registry.js';
import {
  assertRestartable,
  changeParameters,
  checkFiles,
  checkParameters,
  hashOf,
  identityOf,
} from './launch-checks.js';
import { LaunchSettings } from '../launch-settings.js';
import { BatchRequestError } from './request-error.js';
import { RunEvents } from '../run-events.js';
import { WaitingLimit } from './waiting-limit.js';

export interface Launch {
  readonly jobName: string;
  readonly caller?: Caller;
  readonly idempotencyKey?: string;
  /** Brings the files to disk, and returns the parameters. */
  readonly receive: (upload: Upload, job: JobDefinition) => Promise<object>;
  /** A launch that a run makes for one of its steps: it belongs to this caller, and no limit holds it up. */
  readonly onBehalfOf?: Pick<JobExecutionEntity, 'launchedBy' | 'instanceId'>;
  readonly alongside?: TransactionHook;
}

/** A launch that loses a race looks again at what the winner stored. Only an incrementer can make it lose again. */
const MAX_RACES = 100;

/** Turns launches and restarts into stored executions. */
@Injectable()
export class Launches {
  private readonly waiting: WaitingLimit;

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: ExecutionRepository,
    queue: WorkQueue,
    private readonly folder: DataFolder,
    settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {
    this.waiting = new WaitingLimit(queue, settings.maxWaitingLaunches);
  }

  /** Resolves once the files and the execution are durable. A refused launch leaves neither. */
  async launch(launch: Launch): Promise<JobExecutionEntity> {
    const job = this.registry.get(launch.jobName);
    assertMayLaunch(launch.caller, job);
    if (launch.idempotencyKey === undefined) await this.assertRoom(launch);
    const id = newId();
    const upload = new Upload(id, this.folder.uploads(id));
    let isTaken = false;
    try {
      const given = withoutBlanks(job.parameters, await launch.receive(upload, job));
      checkFiles(job, upload.files);
      await upload.sync();
      const store = () => this.untilWon(() => this.store(job, launch, given, upload));
      const execution = await this.waiting.inOrder(launch.caller?.name ?? null, job.incrementer !== undefined, store);
      isTaken = execution.uploadId === id;
      // The sweep of orphans relies on this look.
      if (isTaken) await upload.assertPresent();
      return execution;
    } catch (error) {
      // A commit whose answer was lost may have gone through. If that cannot be told, the files stay for the sweep.
      if (!(error instanceof BatchRequestError)) isTaken = await this.executions.usesUpload(id).catch(() => true);
      throw error;
    } finally {
      if (!isTaken) await upload.discard();
    }
  }

  /** A new execution of the same instance, with the same files. */
  restart(execution: JobExecutionEntity, changes: object, caller?: Caller): Promise<JobExecutionEntity> {
    const job = this.registry.get(execution.jobName);
    assertMayLaunch(caller, job);
    return this.untilWon(async () => {
      const previous = await this.executions.latestOfInstance(execution.instanceId);
      if (!previous) throw new BatchRequestError('not-found', `The execution ${execution.id} has been deleted.`);
      assertRestartable(job, previous);
      if (previous.id !== execution.id) {
        throw new BatchRequestError(
          'conflict',
          `It was restarted before. Restart the latest execution, ${previous.id}.`,
        );
      }
      const parameters = changeParameters(job, previous.parameters, changes);
      if (identityOf(job, parameters) !== identityOf(job, previous.parameters)) {
        const names = job.identifying?.join(', ');
        throw new BatchRequestError('invalid', `A restart cannot change the identifying parameters (${names}).`);
      }
      const { jobName, launchedBy, uploadId, files } = previous;
      const next = { jobName, launchedBy, uploadId, files, parameters, requestKey: null, requestHash: null };
      return this.create(next, { previous });
    });
  }

  private async store(job: JobDefinition, launch: Launch, given: object, { id, files }: Upload) {
    const { caller, idempotencyKey, onBehalfOf, alongside } = launch;
    const launchedBy = onBehalfOf ? onBehalfOf.launchedBy : (caller?.name ?? null);
    const parameters = checkParameters(job, { ...(await this.incremented(job)), ...given });
    const requestKey = idempotencyKey === undefined ? null : requestKeyOf(launchedBy, idempotencyKey);
    const stated = Object.entries(parameters).filter(([name]) => !job.incrementer || name in given);
    const contents = files.map(({ field, sha256 }) => [field, sha256]);
    const requestHash =
      requestKey &&
      hashOf(
        job.name,
        stated.sort(([a], [b]) => (a < b ? -1 : 1)),
        contents,
      );

    if (requestKey) {
      const earlier = await this.executions.findByRequestKey(requestKey);
      if (earlier?.requestHash === requestHash) return earlier;
      if (earlier) throw new BatchRequestError('key-reused', 'This Idempotency-Key was used for other content.');
    }
    await this.assertRoom(launch);
    const uploadId = files.length > 0 ? id : null;
    const next = { jobName: job.name, launchedBy, parameters, uploadId, files, requestKey, requestHash };
    const identityHash = identityOf(job, parameters);
    const previous = identityHash === null ? undefined : await this.executions.latestOfIdentity(identityHash);
    if (!previous) return this.create(next, { identityHash, parentId: onBehalfOf?.instanceId ?? null }, alongside);

    // What has appeared since the look-ups above may be this very request's twin, or the incrementer's last value.
    if (requestKey && previous.requestKey === requestKey) return undefined;
    if (job.incrementer && !job.identifying?.some((name) => name in given)) {
      const again = checkParameters(job, { ...(await this.incremented(job)), ...given });
      if (identityOf(job, again) !== identityHash) return undefined;
    }
    if (!maySee(caller, previous)) {
      throw new BatchRequestError('conflict', `Someone else has launched ${job.name} with these parameters.`);
    }
    assertRestartable(job, previous);
    return this.create({ ...next, launchedBy: previous.launchedBy }, { previous }, alongside);
  }

  private async incremented(job: JobDefinition): Promise<object | undefined> {
    if (!job.incrementer) return undefined;
    const last = await this.executions.latestOfJob(job.name);
    return job.incrementer(last && reviveParameters(job.parameters, last.parameters));
  }

  private async create(...launch: Parameters<ExecutionRepository['create']>) {
    const created = await this.executions.create(...launch);
    if (created) this.events.emit('queued', created.id);
    return created;
  }

  private async untilWon(attempt: () => Promise<JobExecutionEntity | undefined>): Promise<JobExecutionEntity> {
    for (let race = 0; race < MAX_RACES; race++) {
      try {
        const execution = await attempt();
        if (execution) return execution;
      } catch (error) {
        if (!(error instanceof ConstraintError)) throw error;
      }
    }
    throw new BatchRequestError('conflict', 'Other launches of this job kept getting there first. Try again.');
  }

  private async assertRoom({ caller, onBehalfOf }: Launch): Promise<void> {
    if (!onBehalfOf) await this.waiting.assertRoom(caller?.name ?? null);
  }
}

export function requestKeyOf(launchedBy: string | null, idempotencyKey: string): string {
  return hashOf(launchedBy, idempotencyKey);
}
