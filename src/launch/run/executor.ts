import { Injectable } from '@nestjs/common';
import type { Environment } from '../../core/environment.js';
import { FatalError, messageOf, TransientError } from '../../core/errors.js';
import { hasErrorClass } from '../../core/faults.js';
import { Interruption, findInterruption } from '../../core/interruption.js';
import { runDispatchedPartition, runJob } from '../../core/run-job.js';
import { Secrets } from '../../core/secrets.js';
import { outcome } from '../../core/status.js';
import type { TimeLimitError } from '../../core/time-limit.js';
import { Database } from '../../database/database.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { LeasedStore } from '../../repository/leased-store.js';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { FileStore } from '../../storage/file-store.js';
import { PurposeJobs } from '../follow-ups/purpose-jobs.js';
import { LaunchSettings } from '../launch-settings.js';
import { addToRunLog, flushRunLog, withoutCapture } from '../logs/capture.js';
import { stackOf } from '../logs/line-text.js';
import { RunLogs } from '../logs/run-logs.js';
import { JobRegistry } from '../registry/job-registry.js';
import { assertNoneDropped, checkParameters } from '../requests/launch-checks.js';
import { deleteLeftovers } from '../retention/leftovers.js';
import { SafeLogger } from '../../logging/safe-logger.js';
import { Environments, type OwnedRun } from './environments.js';
import { underSiblingLimits } from './sibling-limits.js';
import { inJobSpan } from './spans.js';
import { Stops } from './stops.js';
import { SyncingStore } from './syncing-store.js';
import { TimeKeeper } from './time-keeper.js';

/** After this many owners in a row have died without a commit, the run itself is assumed to be the cause, and fails. */
const MAX_TAKEOVERS = 5;

/** What the `Runner` provides for a run. */
interface RunControls extends Pick<OwnedRun, 'signal' | 'sharesPartitions' | 'whileWaiting'> {
  /** Aborts the run's signal. */
  readonly interrupt: (reason: Interruption) => void;
}

/** Runs one claimed execution or partition until it ends. */
@Injectable()
export class Executor {
  private readonly logger = new SafeLogger();

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: ExecutionRepository,
    private readonly queue: WorkQueue,
    private readonly database: Database,
    private readonly fileStore: FileStore,
    private readonly environments: Environments,
    private readonly stops: Stops,
    private readonly purposeJobs: PurposeJobs,
    private readonly logs: RunLogs,
    private readonly settings: LaunchSettings,
    private readonly secrets: Secrets,
  ) {}

  /** Resolves once the end is recorded, a failure too. Throws when the work is left for another owner. */
  async execute(lease: Lease, controls: RunControls): Promise<void> {
    const execution = await this.executions.find(lease.executionId);
    if (!execution) {
      throw new Interruption('takeover');
    }
    const { directory } = this.fileStore.forInstance(execution.instanceId);
    const workspace = this.fileStore.openWorkspace(execution.instanceId, execution.uploadId);
    const storeArguments = [this.database, this.queue, lease, execution, directory] as const;
    const store = workspace ? new SyncingStore(workspace, ...storeArguments) : new LeasedStore(...storeArguments);
    try {
      await this.logs.keepDuring(execution, () => this.runOrFail(lease, execution, store, controls));
    } finally {
      workspace?.release({ expectMore: isPartition(lease) });
    }
  }

  private async runOrFail(
    lease: Lease,
    execution: JobExecutionEntity,
    store: LeasedStore,
    { interrupt, ...controls }: RunControls,
  ): Promise<void> {
    store.endWaitsOn(controls.signal);
    if (execution.stopRequested && !isPartition(lease)) {
      await this.stops.requestForChildren(execution);
    }
    if (lease.takeovers >= MAX_TAKEOVERS) {
      const cause = `Its process died or went silent ${lease.takeovers} times in a row with no commit between. The run itself may be the cause, by running out of memory for example.`;
      this.logger.error(cause);
      return fail(store, cause);
    }
    if (execution.stopRequested) {
      interrupt(new Interruption('stop'));
    }
    const signalTimeLimit = (reason: TimeLimitError) => {
      this.logger.error(reason.message);
      interrupt(reason);
    };
    const timeKeeper = new TimeKeeper(signalTimeLimit, this.settings.shutdownSeconds * 1000);
    try {
      const declared = this.registry.get(lease.jobName);
      const job = await this.purposeJobs.jobFor(declared, execution);
      const run = this.runInHostContext(lease, { ...controls, job, execution, store, timeKeeper });
      const passedLimit = await Promise.race([run, timeKeeper.overdue]);
      if (passedLimit) {
        await this.failUnresponsive(lease, store, passedLimit);
      }
    } catch (error) {
      if (findInterruption(error, controls.signal) || hasErrorClass(error, [TransientError])) {
        throw error;
      }
      // Every later owner would meet the same error, and the last would report only that the others went silent.
      const message = `${lease.jobName} cannot go on: ${messageOf(error)}`;
      addToRunLog({ level: 'error', message, stack: stackOf(error) });
      try {
        await fail(store, this.secrets.redact(messageOf(error)));
      } catch {
        // The original error says more than the failure to record it.
        throw error;
      }
      withoutCapture(() => this.logger.error(message));
    } finally {
      timeKeeper.stop();
    }
  }

  /** Ends a run whose code ignores its signal. That code goes on, but like a stalled owner it can commit nothing. */
  private async failUnresponsive(lease: Lease, store: LeasedStore, { message }: TimeLimitError): Promise<void> {
    const cause = `${message} Its code had not stopped ${this.settings.shutdownSeconds} s after the signal.`;
    this.logger.error(cause);
    await this.queue.evict(lease);
    await fail(store, cause);
  }

  private async runInHostContext(lease: Lease, owned: OwnedRun): Promise<void> {
    assertNoneDropped(owned.job, owned.execution.parameters);
    const environment = await this.environments.create(owned);
    await this.settings.hostContext.around(environment.run, () => this.runToEnd(lease, owned, environment));
  }

  private async runToEnd(lease: Lease, owned: OwnedRun, environment: Environment): Promise<void> {
    const { job, execution, store, timeKeeper } = owned;
    if (job.timeLimitSeconds !== undefined) {
      const limit = { subject: `The job ${job.name}`, seconds: job.timeLimitSeconds };
      timeKeeper.watch(limit, execution.startedAt ?? Date.now());
    }
    if (isPartition(lease)) {
      await underSiblingLimits(this.database, owned, lease.id, () =>
        runDispatchedPartition(job, lease.id, environment),
      );
      return store.end(outcome('COMPLETED'));
    }
    // The id is part of the message, because a host's own logger does not add it.
    const log = (event: string) => this.logger.log(`${job.name} ${event}, execution ${execution.id}`);
    if (execution.status === 'STARTING') {
      // The execution itself shows its start and its end, so a run that logs nothing else stores no log.
      withoutCapture(() => log('starts'));
      await store.markStarted();
    } else {
      log('goes on from its checkpoint');
      // The parameter class may have changed while the run had no owner.
      checkParameters(job, {}, execution.parameters);
    }
    const mayHaveReadFiles = execution.attempt > 1 || execution.status !== 'STARTING';
    if (mayHaveReadFiles) {
      await this.assertUploadUnchanged(execution);
    }
    const { status } = await inJobSpan(execution, () => runJob(job, environment));
    withoutCapture(() => log(`ended as ${status}`));
    if (status === 'COMPLETED') {
      await deleteLeftovers(this.database, this.fileStore, execution.instanceId).catch(() => {});
    }
  }

  /** Readers trust the hash from the launch, so the bytes are checked against it before a run goes on. */
  private async assertUploadUnchanged({ uploadId, files }: JobExecutionEntity): Promise<void> {
    // A missing file fails the step that needs it, and the remaining steps may not.
    const changed = uploadId === null ? undefined : await this.fileStore.findChangedFile(uploadId, files);
    if (changed) {
      throw new FatalError(
        `${changed.name} has changed in the data folder since it was uploaded. Put the original back, or launch the job anew.`,
      );
    }
  }
}

async function fail(store: LeasedStore, cause: string): Promise<void> {
  await flushRunLog();
  await store.end(outcome('FAILED', cause));
}
