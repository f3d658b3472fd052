import { Injectable, Logger } from '@nestjs/common';
import { messageOf, TransientError } from '../../core/errors.js';
import { isInstance } from '../../core/faults.js';
import { Interruption, interruptionBehind } from '../../core/interruption.js';
import { runDispatchedPartition, runJob } from '../../core/run-job.js';
import { outcome } from '../../core/status.js';
import { Database } from '../../database/database.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { LeasedStore } from '../../repository/leased-store.js';
import { isPartition, type Lease, WorkQueue } from '../../repository/work-queue.js';
import { FileStore } from '../../storage/file-store.js';
import { JobRegistry } from '../registry/job-registry.js';
import { assertNoneDropped, checkParameters } from '../requests/launch-checks.js';
import { Environments, type OwnedRun } from './environments.js';
import { inJobSpan } from './spans.js';

/** Owners in a row that may die without a commit before the run is taken for the cause. */
const MAX_TAKEOVERS = 5;

/** What the holder of a lease gives to its run. */
interface Slot extends Pick<OwnedRun, 'signal' | 'sharesPartitions' | 'whileWaiting'> {
  readonly stop: () => void;
}

/** Takes one claimed execution or partition to its end. */
@Injectable()
export class Executor {
  private readonly logger = new Logger('Chunkwise');

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: ExecutionRepository,
    private readonly queue: WorkQueue,
    private readonly database: Database,
    private readonly fileStore: FileStore,
    private readonly environments: Environments,
  ) {}

  /** Resolves once the end is recorded, a failure too. Throws when the work is left for another owner. */
  async execute(lease: Lease, { stop, ...slot }: Slot): Promise<void> {
    const execution = await this.executions.find(lease.executionId);
    if (!execution) throw new Interruption('takeover');
    const output = this.fileStore.forInstance(execution.instanceId).directory;
    const store = new LeasedStore(this.database, this.queue, lease, execution, output);
    if (lease.takeovers >= MAX_TAKEOVERS) {
      const cause = `Its process died or went silent ${lease.takeovers} times in a row with no commit between. The run itself may be the cause, by running out of memory for example.`;
      this.logger.error(cause);
      return store.end(outcome('FAILED', cause));
    }
    if (execution.stopRequested) stop();
    try {
      await this.runToEnd(lease, { ...slot, job: this.registry.get(lease.jobName), execution, store });
    } catch (error) {
      if (interruptionBehind(error, slot.signal) || isInstance(error, [TransientError])) throw error;
      // Every later owner would meet the same error, and the last would report only that the others went silent.
      await store.end(outcome('FAILED', messageOf(error))).catch(() => Promise.reject(error as Error));
      this.logger.error(`${lease.jobName} cannot go on: ${messageOf(error)}`);
    }
  }

  private async runToEnd(lease: Lease, owned: OwnedRun): Promise<void> {
    const { job, execution, store } = owned;
    assertNoneDropped(job, execution.parameters);
    const environment = await this.environments.create(owned);
    if (isPartition(lease)) {
      await runDispatchedPartition(job, lease.id, environment);
      return store.end(outcome('COMPLETED'));
    }
    // A host's own logger does not add the id.
    const log = (news: string) => this.logger.log(`${job.name} ${news}, execution ${execution.id}`);
    log(execution.status === 'STARTING' ? 'starts' : 'goes on from its checkpoint');
    if (execution.status === 'STARTING') await store.markStarted();
    // The parameter class may have changed while the run had no owner.
    else checkParameters(job, {}, execution.parameters);
    const { status } = await inJobSpan(execution, () => runJob(job, environment));
    log(`ended as ${status}`);
    if (status === 'COMPLETED')
      await this.fileStore
        .forInstance(execution.instanceId)
        .deleteWorkFiles()
        .catch(() => {});
  }
}
