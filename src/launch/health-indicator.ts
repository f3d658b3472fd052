import { Injectable } from '@nestjs/common';
import { Health } from './health.js';

/** What the health indicator reports. The message never quotes an error. */
export interface BatchHealth {
  readonly status: 'up' | 'down';
  readonly message?: string;
}

/**
 * A health indicator for `@nestjs/terminus`. It gives the result that terminus takes, and so never loads that package.
 *
 * @example
 * return this.health.check([() => this.batchHealth.isHealthy('batch')]);
 */
@Injectable()
export class BatchHealthIndicator {
  /** @internal */
  constructor(private readonly health: Health) {}

  /**
   * Is down while the database cannot be reached, the search for work is stuck, or the process shuts down. Without its
   * queue a process still runs jobs, so it is then up with a message.
   */
  async isHealthy<Key extends string>(key: Key): Promise<Record<Key, BatchHealth>> {
    const state = await this.health.check();
    const status = state.status === 'down' ? 'down' : 'up';
    const result = state.status === 'ok' ? { status } : { status, message: state.detail };
    return { [key]: result } as Record<Key, BatchHealth>;
  }
}
