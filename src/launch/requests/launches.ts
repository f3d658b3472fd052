import { Injectable } from '@nestjs/common';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { ExecutionRepository, type TransactionHook } from '../../repository/execution-repository.js';
import { newId } from '../../repository/ids.js';
import { LaunchInDoubtError } from '../../repository/launch-commit.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { withoutBlanks } from '../../schema/parameters/parameters.js';
import { FileStore } from '../../storage/file-store.js';
import { assertMayLaunch } from '../access/access-rules.js';
import type { Actor } from '../access/actor.js';
import { LaunchSettings } from '../launch-settings.js';
import { JobRegistry } from '../registry/job-registry.js';
import { RunEvents } from '../run-events.js';
import { assertAvailable, assertCheckable, checkFiles } from './launch-checks.js';
import { LaunchStore } from './launch-store.js';
import type { Launch } from './launch.js';
import { BatchRequestError } from './request-error.js';
import { StorageLimit } from './storage-limit.js';
import { WaitingLimit } from './waiting-limit.js';

/** Admits launches and restarts, and receives their files. A `LaunchStore` then stores their executions. */
@Injectable()
export class Launches {
  private readonly store: LaunchStore;

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: ExecutionRepository,
    queue: WorkQueue,
    private readonly fileStore: FileStore,
    private readonly storageLimit: StorageLimit,
    private readonly settings: LaunchSettings,
    events: RunEvents,
  ) {
    const waitingLimit = new WaitingLimit(queue, settings.maxWaitingLaunches);
    this.store = new LaunchStore(executions, waitingLimit, storageLimit, events);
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
      await this.store.assertBelowWaitingLimit(actor);
    }
    const uploadId = newId();
    const mayBeRepeat = launch.idempotencyKey !== undefined;
    const upload = await this.storageLimit.guard(this.fileStore.beginUpload(uploadId), actor, mayBeRepeat);
    let isUploadInUse = false;
    try {
      const givenParameters = withoutBlanks(job.parameters, await launch.receive(upload, job));
      checkFiles(launch.purpose?.purpose === 'undo' ? { ...job, files: {} } : job, upload.files);
      await upload.sync();
      const execution = await this.store.launch(job, { ...launch, launchContext }, givenParameters, upload);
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
    return this.store.restart(job, execution, changes, transactionHook);
  }
}
