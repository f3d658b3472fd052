import { FatalError } from '../../core/errors.js';
import type { ControlStatement } from './statements.js';

/** A savepoint that stands for a transaction of the host's code, or for a savepoint in one. */
interface Savepoint {
  readonly name: string;
  /** The joined connection that set it. */
  readonly connection: object;
  /** The host's name for it. A transaction has none. */
  readonly label: string | undefined;
  /** The joined connections that have written while this was the innermost savepoint. */
  readonly writers: Set<object>;
  /** The host is done with it. It stays set while a later one is open, which its release would take along. */
  isFinished: boolean;
}

/**
 * Carries out the transactions of several joined connections as savepoints on one real connection. Transactions may
 * overlap, as under `Promise.all`, while savepoints can only nest. So a rollback may take another connection's writes
 * along, and `assertComplete` then throws. Calls must not overlap.
 */
export class NestedTransactions {
  private readonly savepoints: Savepoint[] = [];
  private count = 0;
  private hasLostWrites = false;

  constructor(
    private readonly namePrefix: string,
    private readonly send: (sql: string) => Promise<unknown>,
  ) {}

  /** As on a connection of its own, a second BEGIN does nothing, and neither does a COMMIT or ROLLBACK without one. */
  async apply(connection: object, statement: ControlStatement): Promise<void> {
    const label = 'label' in statement ? statement.label : undefined;
    const index = this.savepoints.findLastIndex(
      (each) => each.connection === connection && each.label === label && !each.isFinished,
    );
    const { action } = statement;
    if (action === 'savepoint' || (action === 'begin' && index < 0)) {
      return this.set(connection, label);
    }
    if (index < 0 && label !== undefined) {
      throw new FatalError(`The savepoint ${label} does not exist.`);
    }
    if (index >= 0 && (action === 'rollback' || action === 'rollback-to')) {
      await this.rollBackTo(index, connection);
      await this.finishFrom(action === 'rollback' ? index : index + 1, connection);
    }
    if (index >= 0 && (action === 'commit' || action === 'release')) {
      await this.finishFrom(index, connection);
    }
  }

  noteWrite(connection: object): void {
    this.savepoints.at(-1)?.writers.add(connection);
  }

  /** Throws unless the connection holds exactly the writes that the host's code believes it has committed. */
  assertComplete(): void {
    if (this.hasLostWrites) {
      throw new FatalError(
        'A transaction inside joinTransaction() was rolled back, and took along writes that were made beside it. ' +
          'Let its error leave the writer, or run such transactions one after another.',
      );
    }
    if (this.savepoints.some(({ label, isFinished }) => label === undefined && !isFinished)) {
      throw new FatalError('A transaction inside joinTransaction() was left open. Await its commit or its rollback.');
    }
  }

  private async set(connection: object, label: string | undefined): Promise<void> {
    this.count++;
    const name = `${this.namePrefix}_${this.count}`;
    await this.send(`SAVEPOINT ${name}`);
    this.savepoints.push({ name, connection, label, writers: new Set(), isFinished: false });
  }

  private async rollBackTo(index: number, connection: object): Promise<void> {
    await this.send(`ROLLBACK TO SAVEPOINT ${this.savepoints[index]!.name}`);
    for (const { writers } of this.savepoints.slice(index)) {
      this.hasLostWrites ||= [...writers].some((writer) => writer !== connection);
      writers.clear();
    }
    // The rollback has removed the later savepoints, and their connections still count on them.
    for (const { name } of this.savepoints.slice(index + 1)) {
      await this.send(`SAVEPOINT ${name}`);
    }
  }

  /** Finishes the connection's savepoints from this index on, and releases those that no open one follows. */
  private async finishFrom(index: number, connection: object): Promise<void> {
    for (const savepoint of this.savepoints.slice(index)) {
      savepoint.isFinished ||= savepoint.connection === connection;
    }
    const lastOpenIndex = this.savepoints.findLastIndex(({ isFinished }) => !isFinished);
    const released = this.savepoints.splice(lastOpenIndex + 1);
    for (const writer of released.flatMap(({ writers }) => [...writers])) {
      this.noteWrite(writer);
    }
    if (released[0]) {
      await this.send(`RELEASE SAVEPOINT ${released[0].name}`);
    }
  }
}
