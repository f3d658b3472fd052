import type { ModuleRef } from '@nestjs/core';
import { Interruption } from '../core/interruption.js';
import { Database } from '../database/database.js';
import type { LocalDispatcher } from '../launch/dispatch/local-dispatcher.js';
import { Runner } from '../launch/run/runner.js';
import { WorkEntity } from '../repository/entities/work.entity.js';
import { updateRows } from '../repository/rows.js';

/** Makes runs die as they would with their process: they are not told, and nothing of theirs is closed or flushed. */
export class Crashes {
  private readonly runners: Runner[] = [];
  private readonly frozen: ((reason: Error) => void)[] = [];

  constructor(
    private readonly moduleRef: ModuleRef,
    private readonly own: LocalDispatcher,
  ) {}

  /** Called from inside a run. It does not return, and another runner takes the execution over. */
  async crash(id: string): Promise<never> {
    const successor = await this.moduleRef.create(Runner);
    const expired = { leaseUntil: 0, fence: () => 'fence + 1' };
    await this.moduleRef
      .get(Database, { strict: false })
      .use((manager) => updateRows(manager, WorkEntity, { id }, expired));
    this.runners.push(this.own.runner);
    this.own.runner = successor;
    await this.own.claimIfFree(id);
    return new Promise((_, reject) => this.frozen.push(reject));
  }

  /** Lets the dead runs go at last, so that they give back their files and timers. */
  async close(): Promise<void> {
    for (const thaw of this.frozen.splice(0)) thaw(new Interruption('takeover'));
    await Promise.all([...this.runners, this.own.runner].map((runner) => runner.suspendAll()));
  }
}
