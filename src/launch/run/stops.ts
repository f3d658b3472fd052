import { Injectable } from '@nestjs/common';
import { outcome } from '../../core/status.js';
import { Database } from '../../database/database.js';
import { findUnendedChildren } from '../../repository/child-links.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { LeasedStore } from '../../repository/leased-store.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { FileStore } from '../../storage/file-store.js';
import { RunEvents } from '../run-events.js';

/** Stops executions together with the jobs that they run as steps. */
@Injectable()
export class Stops {
  constructor(
    private readonly executions: ExecutionRepository,
    private readonly queue: WorkQueue,
    private readonly database: Database,
    private readonly fileStore: FileStore,
    private readonly events: RunEvents,
  ) {}

  /** Asks the execution and its children to stop. Returns false if it has ended. */
  async request(execution: JobExecutionEntity): Promise<boolean> {
    if (!(await this.executions.requestStop(execution.id))) {
      return false;
    }
    this.events.emit('stopRequested', execution.id);
    // The children come before the parent's end. If this process dies in between, the parent's next owner stops them.
    await this.requestForChildren(execution);
    await this.endIfWaiting(execution);
    return true;
  }

  async requestForChildren({ instanceId }: JobExecutionEntity): Promise<void> {
    const children = await this.database.use((manager) => findUnendedChildren(manager, instanceId));
    for (const child of children) {
      await this.request(child);
    }
  }

  /** A waiting execution has no owner that could stop it, so this process claims it and ends it. */
  private async endIfWaiting(execution: JobExecutionEntity): Promise<void> {
    const work = await this.queue.find(execution.id);
    const lease = work?.leaseUntil === null ? await this.queue.claim(work) : undefined;
    if (!lease) {
      return;
    }
    const { directory } = this.fileStore.forInstance(execution.instanceId);
    const store = new LeasedStore(this.database, this.queue, lease, execution, directory);
    await store.end(outcome('STOPPED', 'The execution was stopped while it waited for a worker.'));
    this.events.emit('ended', execution.id);
  }
}
