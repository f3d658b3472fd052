import type { ModuleRef } from '@nestjs/core';
import { Interruption } from '../core/interruption.js';
import { Database } from '../database/database.js';
import type { LocalDispatcher } from '../launch/dispatch/local-dispatcher.js';
import { Runner } from '../launch/run/runner.js';
import { WorkEntity } from '../repository/entities/work.entity.js';
import { updateRows } from '../repository/rows.js';

/** Makes a run die as it would with its process: it gets no signal, and its readers and writers are not closed or flushed. */
export class CrashSimulator {
  private readonly crashedRunners: Runner[] = [];
  /** For each crashed run, the function that rejects the promise on which it is stuck. */
  private readonly crashedRunRejecters: ((reason: Error) => void)[] = [];

  constructor(
    private readonly moduleRef: ModuleRef,
    private readonly dispatcher: LocalDispatcher,
  ) {}

  /** Expires the run's lease and has a new runner take the execution over. Called from inside the run, it never returns. */
  async crash(id: string): Promise<never> {
    const successor = await this.moduleRef.create(Runner);
    const expiredLease = { leaseUntil: 0, fence: () => 'fence + 1' };
    await this.moduleRef
      .get(Database, { strict: false })
      .use((manager) => updateRows(manager, WorkEntity, { id }, expiredLease));
    this.crashedRunners.push(this.dispatcher.runner);
    this.dispatcher.runner = successor;
    await this.dispatcher.claimIfFree(id);
    return new Promise((_, reject) => this.crashedRunRejecters.push(reject));
  }

  /** Lets the crashed runs end, so that they release their files and timers. */
  async close(): Promise<void> {
    for (const reject of this.crashedRunRejecters.splice(0)) {
      reject(new Interruption('takeover'));
    }
    await Promise.all([...this.crashedRunners, this.dispatcher.runner].map((runner) => runner.suspendAll()));
  }
}
