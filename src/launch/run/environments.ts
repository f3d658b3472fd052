import { Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { JobDefinition } from '../../core/definition.js';
import type { Environment } from '../../core/environment.js';
import { causesOf, FatalError, messageOf, RecordError } from '../../core/errors.js';
import { isInstanceOf } from '../../core/realms.js';
import { Interruption } from '../../core/interruption.js';
import type { JobListener } from '../../core/listeners.js';
import { Secrets } from '../../core/secrets.js';
import { hasEnded } from '../../core/status.js';
import type { StepRecord } from '../../core/store.js';
import { Databases } from '../../database/databases.js';
import { translateDriverError } from '../../database/driver-errors.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { launchInstanceOf } from '../../repository/follow-ups.js';
import type { LeasedStore } from '../../repository/leased-store.js';
import { findStepStart } from '../../repository/step-rows.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { reviveParameters } from '../../schema/parameters/parameters.js';
import { FileStore } from '../../storage/file-store.js';
import { toRunFolders } from '../../storage/run-files.js';
import { ChildJobs } from './child-jobs.js';
import { LaunchSettings } from '../launch-settings.js';
import { addToRunLog, flushRunLog, withoutCapture } from '../logs/capture.js';
import { stackOf } from '../logs/line-text.js';
import { resolverOf } from '../registry/resolver.js';
import { removeCheckCopies } from '../retention/check-copies.js';
import { PartitionWatch } from './partition-watch.js';
import { withinRun } from './run-context.js';
import { fetchRunFiles } from './run-files.js';
import { RunEvents } from '../run-events.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import { inStepSpan } from './spans.js';
import { outlastStoreOutage } from './store-outage.js';
import { SyncingStore } from './syncing-store.js';
import type { TimeKeeper } from './time-keeper.js';

/** An execution or a partition whose lease this process holds. */
export interface OwnedRun {
  readonly job: JobDefinition;
  readonly execution: JobExecutionEntity;
  readonly store: LeasedStore;
  readonly signal: AbortSignal;
  readonly timeKeeper: TimeKeeper;
  /** Whether partitions go to the queue, for any worker. */
  readonly sharesPartitions: boolean;
  /** Frees the run's slot while it only waits for other runs, which may need that very slot. */
  readonly whileWaiting: <T>(wait: () => Promise<T>) => Promise<T>;
}

/** Builds the `Environment` through which the core reaches the application during one run. */
@Injectable()
export class Environments {
  private readonly logger = new SafeLogger();

  constructor(
    private readonly fileStore: FileStore,
    private readonly queue: WorkQueue,
    private readonly settings: LaunchSettings,
    private readonly children: ChildJobs,
    private readonly events: RunEvents,
    private readonly moduleRef: ModuleRef,
    private readonly databases: Databases,
    private readonly secrets: Secrets,
  ) {}

  async create(owned: OwnedRun): Promise<Environment> {
    const { job, execution, store, signal, timeKeeper, whileWaiting } = owned;
    const { id: executionId, instanceId, jobName } = execution;
    const check = execution.purpose === 'check';
    const run = {
      jobName,
      executionId,
      instanceId: launchInstanceOf(execution),
      check,
      launchedBy: execution.launchedBy,
      launchContext: execution.launchContext ?? undefined,
      signal,
      parameters: reviveParameters(job.parameters, execution.parameters),
      files: await outlastStoreOutage(signal, (fetchSignal) =>
        fetchRunFiles(this.fileStore, job, execution, fetchSignal),
      ),
      resolve: resolverOf(this.moduleRef),
    };
    const watch = new PartitionWatch(this.queue, executionId, signal);
    const dispatchPartition = (partition: StepRecord) =>
      whileWaiting(() => this.dispatchPartition(partition, owned, watch));
    const environment: Environment = {
      store,
      run,
      folders: toRunFolders(this.fileStore.forInstance(instanceId)),
      listeners: check ? [this.checkCleaner(owned)] : this.settings.listeners,
      translate: translateDriverError,
      redact: (text) => this.secrets.redact(text),
      aroundStep: (step, work) => withinRun({ jobName, executionId, step }, () => inStepSpan(execution, step, work)),
      report: (error, what) => this.logError(error, what),
      flushLog: flushRunLog,
      watchTimeLimit: async (limit, step) => {
        const startedAt = await this.databases.repository.use((manager) => findStepStart(manager, instanceId, step));
        return timeKeeper.watch(limit, startedAt);
      },
      expireTimeLimit: (limit) => timeKeeper.expire(limit),
      runChild: (child) => whileWaiting(() => this.children.run(child, execution, run)),
      dispatchPartition: owned.sharesPartitions ? dispatchPartition : undefined,
    };
    return store instanceof SyncingStore ? store.withRestoredFiles(environment) : environment;
  }

  /** The only listener that the application adds to a check. The others would count or announce it as a launch. */
  private checkCleaner({ execution, store }: OwnedRun): JobListener {
    return {
      afterJob: async () => {
        // A stalled owner must not drop the tables that its successor is using.
        await store.assertOwner();
        await removeCheckCopies(this.databases, [execution.instanceId]);
      },
    };
  }

  /**
   * Queues a partition for any worker, and waits for its end. After a stop, a partition that a worker has claimed is
   * ended by that worker, and any other is withdrawn from the queue as it is.
   */
  private async dispatchPartition(
    { id }: StepRecord,
    { store, signal }: OwnedRun,
    watch: PartitionWatch,
  ): Promise<StepRecord> {
    const isStopping = () => (signal.reason as Interruption | undefined)?.kind === 'stop';
    if (!signal.aborted) {
      await store.enqueuePartition(id);
      this.events.emit('queued', id);
    }
    for (;;) {
      const isWithdrawn = isStopping() && (await this.queue.withdraw(id));
      const partition = await store.getStep(id);
      if (isWithdrawn || hasEnded(partition.status)) {
        return partition;
      }
      if (!isStopping()) {
        signal.throwIfAborted();
      } else if (this.events.shutdown.aborted) {
        // The run's signal is already aborted for the stop, and so cannot report a shutdown as well.
        throw new Interruption('shutdown');
      }
      await watch.waitForChange(id);
    }
  }

  /**
   * Logs an error. Those of our own classes say everything in their message, so only others are printed with a stack.
   * The run's stored log gets every stack, with those of the causes.
   */
  private logError(error: unknown, description: string): void {
    const message = `${description}: ${messageOf(error)}`;
    const causes = causesOf(error);
    const isRecordError = causes.some((cause) => cause instanceof RecordError);
    const unexpectedCause = causes.find((cause) => !(cause instanceof FatalError));
    addToRunLog({ level: 'error', message, stack: stackOf(error) });
    withoutCapture(() => {
      if (!isRecordError && isInstanceOf(unexpectedCause, Error)) {
        this.logger.error(message, unexpectedCause);
      } else {
        this.logger.warn(message);
      }
    });
  }
}
