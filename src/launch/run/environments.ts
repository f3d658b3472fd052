import { Injectable, Logger } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { JobDefinition } from '../../core/definition.js';
import type { Environment } from '../../core/environment.js';
import { causesOf, FatalError, messageOf, RecordError } from '../../core/errors.js';
import { Interruption } from '../../core/interruption.js';
import { hasEnded } from '../../core/status.js';
import type { StepRecord } from '../../core/store.js';
import { translateDriverError } from '../../database/driver-errors.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { LeasedStore } from '../../repository/leased-store.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { reviveParameters } from '../../schema/parameters/parameters.js';
import { FileStore } from '../../storage/file-store.js';
import { toRunFolders } from '../../storage/run-files.js';
import { ChildJobs } from './child-jobs.js';
import { LaunchSettings } from '../launch-settings.js';
import { resolverOf } from '../registry/resolver.js';
import { PartitionWatch } from './partition-watch.js';
import { withinRun } from './run-context.js';
import { RunEvents } from '../run-events.js';
import { inStepSpan } from './spans.js';

export interface OwnedRun {
  readonly job: JobDefinition;
  readonly execution: JobExecutionEntity;
  readonly store: LeasedStore;
  readonly signal: AbortSignal;
  /** Whether partitions go to the queue, for any worker. */
  readonly sharesPartitions: boolean;
  /** Frees the run's slot while it only waits for other runs, which may need that very slot. */
  readonly whileWaiting: <T>(wait: () => Promise<T>) => Promise<T>;
}

/** Connects the core to the application, for one run at a time. */
@Injectable()
export class Environments {
  private readonly logger = new Logger('Chunkwise');

  constructor(
    private readonly fileStore: FileStore,
    private readonly queue: WorkQueue,
    private readonly settings: LaunchSettings,
    private readonly children: ChildJobs,
    private readonly events: RunEvents,
    private readonly moduleRef: ModuleRef,
  ) {}

  async create(owned: OwnedRun): Promise<Environment> {
    const { job, execution, store, signal, whileWaiting } = owned;
    const { id: executionId, instanceId, jobName } = execution;
    const run = {
      jobName,
      executionId,
      instanceId,
      signal,
      parameters: reviveParameters(job.parameters, execution.parameters),
      files: await this.fetchUploadedFiles(job, execution),
      resolve: resolverOf(this.moduleRef),
    };
    const watch = new PartitionWatch(this.queue, executionId, signal);
    return {
      store,
      run,
      folders: toRunFolders(this.fileStore.forInstance(instanceId)),
      listeners: this.settings.listeners,
      translate: translateDriverError,
      aroundStep: (step, work) => withinRun({ jobName, executionId, step }, () => inStepSpan(execution, step, work)),
      report: (error, what) => this.report(error, what),
      runChild: (child) => whileWaiting(() => this.children.run(child, execution, run)),
      ...(owned.sharesPartitions && {
        dispatchPartition: (partition: StepRecord) => whileWaiting(() => this.dispatch(partition, owned, watch)),
      }),
    };
  }

  /** The launch's files as `run.files`, under the names that the job declares. */
  private async fetchUploadedFiles({ files: declared = {} }: JobDefinition, { uploadId, files }: JobExecutionEntity) {
    const storedFiles = uploadId === null ? [] : await this.fileStore.fetchUpload(uploadId, files);
    const entries = Object.entries(declared).map(([field, count]) => {
      const filesOfField = storedFiles.filter((_file, index) => files[index]!.field === field);
      return [field, count === 'many' ? filesOfField : filesOfField[0]] as const;
    });
    return Object.fromEntries(entries);
  }

  /** After a stop, a partition that a worker has is ended by that worker. Any other is taken back as it stands. */
  private async dispatch({ id }: StepRecord, { store, signal }: OwnedRun, watch: PartitionWatch): Promise<StepRecord> {
    const isStopping = () => (signal.reason as Interruption | undefined)?.kind === 'stop';
    if (!signal.aborted) {
      await store.enqueuePartition(id);
      this.events.emit('queued', id);
    }
    for (;;) {
      const isTakenBack = isStopping() && (await this.queue.withdraw(id));
      const partition = await store.getStep(id);
      if (isTakenBack || hasEnded(partition.status)) return partition;
      if (!isStopping()) signal.throwIfAborted();
      // The signal has told of the stop, and cannot tell of a shutdown as well.
      else if (this.events.shutdown.aborted) throw new Interruption('shutdown');
      await watch.news(id);
    }
  }

  /** Errors of our own classes say all in their message. Any other gets its stack. */
  private report(error: unknown, what: string): void {
    const isOurs = (cause: unknown) => cause instanceof FatalError || cause instanceof RecordError;
    const causes = causesOf(error);
    const foreign = causes.some((cause) => cause instanceof RecordError)
      ? undefined
      : causes.find((cause) => !isOurs(cause));
    if (foreign instanceof Error) this.logger.error(`${what}: ${messageOf(error)}`, foreign.stack);
    else this.logger.warn(`${what}: ${messageOf(error)}`);
  }
}
