import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { CallerTransaction, type HostTransaction } from '../../database/host/caller-transaction.js';
import { runDetached } from '../../database/host/detached.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import type { Execution } from '../../repository/execution-types.js';
import { WorkQueue } from '../../repository/work-queue.js';
import { FileStore } from '../../storage/file-store.js';
import { LaunchSettings } from '../launch-settings.js';
import { JobRegistry } from '../registry/job-registry.js';
import { RunEvents } from '../run-events.js';
import type { Launch } from './launch.js';
import { Launches } from './launches.js';
import { StorageLimit } from './storage-limit.js';

/** The pause between two looks at the caller's transaction doubles from the first to the last: a minute in all. */
const FIRST_PAUSE_MS = 16;
const LAST_PAUSE_MS = 32_768;

/** Stores launches in their callers' transactions. */
@Injectable()
export class JoinedLaunches {
  constructor(
    private readonly registry: JobRegistry,
    private readonly database: Database,
    private readonly executions: ExecutionRepository,
    private readonly fileStore: FileStore,
    private readonly settings: LaunchSettings,
    private readonly events: RunEvents,
  ) {}

  /** Resolves once the files are durable and the execution is written. It exists only if the transaction commits. */
  async launch(launch: Launch, hostTransaction: HostTransaction): Promise<Execution> {
    const { registry, fileStore, settings, events } = this;
    const transaction = await CallerTransaction.join(this.database, hostTransaction);
    const queue = new WorkQueue(transaction, settings.leaseSeconds * 1000);
    const executions = new ExecutionRepository(transaction, queue);
    const storageLimit = new StorageLimit(transaction, settings);
    const launches = new Launches(registry, executions, queue, fileStore, storageLimit, settings, events);
    const execution = await launches.launch(launch);
    // This only saves time. Otherwise the dispatcher's poll finds the work, and the clean-up of orphans the upload.
    runDetached(() => this.followTransaction(transaction, execution)).catch(() => {});
    return executions.viewAccepted(execution);
  }

  /** Wakes the dispatcher after the commit, or deletes the upload after a rollback. */
  private async followTransaction(transaction: CallerTransaction, { id, uploadId }: JobExecutionEntity): Promise<void> {
    if (!(await this.waitForEnd(transaction))) {
      return;
    }
    this.events.emit('queued', id);
    if (uploadId !== null && !(await this.executions.usesUpload(uploadId))) {
      await this.fileStore.deleteUpload(uploadId);
    }
  }

  /** Returns false if it gives up first. */
  private async waitForEnd(transaction: CallerTransaction): Promise<boolean> {
    for (let pauseMs = FIRST_PAUSE_MS; pauseMs <= LAST_PAUSE_MS; pauseMs *= 2) {
      await sleep(pauseMs, undefined, { ref: false });
      if (this.events.shutdown.aborted) {
        return false;
      }
      if (await transaction.hasEnded()) {
        return true;
      }
    }
    return false;
  }
}
