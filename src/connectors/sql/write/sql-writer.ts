import type { QueryRunner } from 'typeorm';
import { ConstraintError, FatalError } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import type { ItemWriter, WriteContext } from '../../../core/writer.js';
import type { Database } from '../../../database/database.js';
import { translateConnectionError } from '../../../database/driver-errors.js';
import { asSqlTransaction, type SqlTransaction } from '../../../database/sql-transaction.js';
import { databaseOf, type DataSourceOption } from '../source.js';
import { CommitRecord, type Entry } from './commit-record.js';

/** Sends items to the database, in the runner's open transaction, and only through `Bulk`. */
export type WriteRows = (
  runner: QueryRunner,
  items: readonly object[],
  position?: WriteContext['position'],
) => Promise<void>;

/** Makes a writer of `WriteRows` that writes exactly once, in the repository's database or in another. */
export function sqlWriter(
  options: DataSourceOption,
  prepare: (database: Database, run: StepRun) => Promise<WriteRows>,
): ItemWriter<object> {
  let write: ItemWriter<object>['write'];
  let other: OtherDatabase | undefined;
  return {
    // Two larger chunks no longer fit in V8's young generation, which costs more than the commits that they save.
    chunkSize: 10_000,
    async open(state, run) {
      const database = await databaseOf(run, options);
      const prepared = await prepare(database, run);
      const writeRows: WriteRows = (...given) => database.use(() => prepared(...given));
      if (database === (await databaseOf(run, {}))) {
        write = async (items, context) =>
          writeRows(await asSqlTransaction(context.transaction).runnerForBulk(), items, (index) =>
            context.position(index),
          );
      } else {
        const record = await CommitRecord.claim(database, run.streamKey, Number(state ?? 0));
        other = new OtherDatabase(database, record, CommitRecord.tagOf(run.streamKey), writeRows);
        write = other.write.bind(other);
      }
    },
    write(items, context) {
      if (!write) throw new FatalError('The SQL writer is not open. A wrapper must pass open() on to it.');
      return write(items, context);
    },
    flush: () => other?.flush(),
    checkpoint: () => other?.record.serial ?? 0,
    finish: () => other?.finish(),
  };
}

/** All writers of a chunk share one transaction in the other database, which the first `flush` commits. */
class OtherDatabase {
  private chunk?: { readonly target: SqlTransaction; readonly entries: Entry[]; readonly refusals: Entry[] };

  constructor(
    private readonly database: Database,
    readonly record: CommitRecord,
    private readonly tag: string,
    private readonly writeRows: WriteRows,
  ) {}

  async write(items: readonly object[], context: WriteContext): Promise<void> {
    const { target, entries, refusals } = await this.join(context);
    const mark = entries.length;
    context.transaction.onRollback(() => void (entries.length = mark));
    const fresh: object[] = [];
    let refused: Entry | undefined;
    for (let index = 0; index < items.length; index++) {
      const { record, key = record } = context.position(index);
      const known = this.record.ahead.get(key);
      if (index === 0 || key !== entries.at(-1)![0]) entries.push([key]);
      if (!known) fresh.push(items[index]!);
      else if (known[1]) refused ??= known;
    }
    try {
      if (refused) throw new ConstraintError(refused[1]!);
      const position = (index: number) => context.position(items.indexOf(fresh[index]!));
      if (fresh.length > 0) await this.writeRows(await target.runner(), fresh, position);
    } catch (error) {
      if (error instanceof ConstraintError && entries.length === mark + 1)
        refusals.push([entries[mark]![0], error.errors]);
      throw error;
    }
  }

  async flush(): Promise<void> {
    const { chunk } = this;
    this.chunk = undefined;
    await chunk?.target.commit();
  }

  /** Empties the list of records, which the last checkpoint has made needless. */
  async finish(): Promise<void> {
    this.record.ahead.clear();
    await this.database.use(() =>
      this.database.transaction(async (target) => this.record.save((await target.runner()).manager, []), this.tag),
    );
  }

  private async join({ transaction }: WriteContext) {
    const target = asSqlTransaction(transaction).companion(this.database, this.tag);
    if (this.chunk?.target === target) return this.chunk;
    const { manager } = await target.runner();
    await this.record.assertOwner(manager).catch((error: unknown) => {
      throw translateConnectionError(error);
    });
    const chunk = { target, entries: [], refusals: [] };
    // Refusals come first: a record that was refused and then written after all counts as written.
    target.beforeCommit(() => this.record.save(manager, [...chunk.refusals, ...chunk.entries]));
    return (this.chunk = chunk);
  }
}
