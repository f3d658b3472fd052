import { Injectable } from '@nestjs/common';
import { messageOf } from '../core/errors.js';
import type { Awaitable } from '../core/json.js';
import type { LaunchContext } from '../core/run.js';
import { runDetached } from '../database/host/detached.js';
import { ExecutionRepository } from '../repository/execution-repository.js';
import type { Execution } from '../repository/execution-types.js';
import { RunEvents } from './run-events.js';
import { SafeLogger } from '../logging/safe-logger.js';

/** Is given an execution that has ended, and what `captureContext` stored with its launch. */
export type EndListener = (execution: Execution, launchContext: LaunchContext | undefined) => Awaitable<unknown>;

/**
 * Tells the application what has happened to executions in this process.
 *
 * @example
 * events.onEnded((execution) => this.emitter.emit('import.ended', execution));
 */
@Injectable()
export class JobEvents {
  private readonly logger = new SafeLogger();
  private readonly endListeners = new Set<EndListener>();
  private readonly deliveries = new Set<Promise<void>>();

  /** @internal */
  constructor(
    private readonly executions: ExecutionRepository,
    events: RunEvents,
  ) {
    events.on('ended', (workId) => {
      if (this.endListeners.size === 0) {
        return;
      }
      const delivery = runDetached(() => this.deliverEnd(workId)).finally(() => this.deliveries.delete(delivery));
      this.deliveries.add(delivery);
    });
  }

  /**
   * Calls the listener after this process has stored the end of an execution, whatever its status. A crash just then
   * loses the call. An error of the listener is only logged. Returns a function that removes the listener.
   */
  onEnded(listener: EndListener): () => void {
    this.endListeners.add(listener);
    return () => void this.endListeners.delete(listener);
  }

  /** @internal Resolves when the calls in progress have ended. */
  async waitForListeners(): Promise<void> {
    await Promise.all(this.deliveries);
  }

  private async deliverEnd(workId: string): Promise<void> {
    const logFailure = (error: unknown) =>
      this.logger.error(`Announcing the end of execution ${workId} failed: ${messageOf(error)}`);
    try {
      // The id of a partition finds nothing. A check is left out, because a listener would take it for a launch.
      const row = await this.executions.find(workId);
      if (!row || row.purpose === 'check') {
        return;
      }
      const execution = await this.executions.view(row);
      const call = async (listener: EndListener) => await listener(execution, row.launchContext ?? undefined);
      await Promise.all([...this.endListeners].map((listener) => call(listener).catch(logFailure)));
    } catch (error) {
      logFailure(error);
    }
  }
}
