import type { Semaphore } from './semaphore.js';

/** A database, as far as its permits go. */
export interface PermitSource {
  /** Limits how many transactions of runs hold a connection. */
  readonly runConnections: Semaphore;
  /** Differs for each database of this process, and orders them. */
  readonly permitRank: number;
}

/**
 * The permits that one transaction of a run holds, with its companions in other databases.
 *
 * Two transactions that took permits in opposite orders could wait for each other for ever. So at its first use of any
 * database, a transaction takes the permits of all the other databases that it may write to, by rank. The permit of its
 * own database comes last, and only when it is needed.
 */
export class RunPermits {
  /** Ends a wait for a permit. */
  signal?: AbortSignal;
  private targets: readonly PermitSource[] = [];
  private takingTargets?: Promise<void>;
  private readonly held = new Map<PermitSource, Promise<() => void>>();
  private mayGoWithout = false;

  /** Whether the transaction has asked for a permit, and so must not wait for one that is out of order. */
  get isHoldingAny(): boolean {
    return this.held.size > 0;
  }

  /** Names the other databases that the transaction may write to. Call it before the first `take`. */
  plan(targets: Iterable<PermitSource>): void {
    this.targets = [...targets].sort((a, b) => a.permitRank - b.permitRank);
  }

  /**
   * Says that only the engine's own few statements are left. They need no other database, and once the signal has been
   * aborted they go without a permit, so that a stop is recorded however busy other runs are.
   */
  beginBookkeeping(): void {
    this.targets = [];
    this.mayGoWithout = true;
  }

  async take(database: PermitSource): Promise<void> {
    this.takingTargets ??= this.takeTargets();
    await this.takingTargets;
    await this.takeOne(database);
  }

  release(database: PermitSource): void {
    this.held.get(database)?.then(
      (release) => release(),
      () => {},
    );
    this.held.delete(database);
  }

  releaseAll(): void {
    for (const database of this.held.keys()) {
      this.release(database);
    }
  }

  private async takeTargets(): Promise<void> {
    for (const target of this.targets) {
      await this.takeOne(target);
    }
  }

  private async takeOne(database: PermitSource): Promise<void> {
    const permit = this.held.get(database) ?? database.runConnections.acquire(this.signal);
    this.held.set(database, permit);
    try {
      await permit;
    } catch (error) {
      if (!this.mayGoWithout) {
        throw error;
      }
    }
  }
}
