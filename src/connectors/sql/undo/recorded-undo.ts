import type { SubFlow } from '../../../core/builder/flow-builder.js';
import { FatalError, RecordError } from '../../../core/errors.js';
import type { JobRun, JobTypes } from '../../../core/run.js';
import { dropJournals, JournalIndex } from '../../../database/undo-journals.js';
import { databaseOf } from '../source.js';
import { JournalUndo } from './journal-undo.js';

/** How a launch's recorded writes are taken back. */
export interface RecordedUndoOptions {
  /** The rows in one chunk: 1,000 by default. */
  readonly chunkSize?: number;
}

/**
 * For a job's `undo`: takes back what its writers with `undoable: true` have written, in any database, the last table
 * first. It deletes the rows that they inserted and restores those that they changed. A row that has changed since, or
 * that another row refers to, is left alone and becomes a reject.
 *
 * @example
 * job('import-prices', { files: { file: 'one' } })
 *   .step('load', (step) =>
 *     step.read(({ files }) => fileReader(files.file)).write(() => tableWriter('price', { undoable: true })),
 *   )
 *   .undo(recordedUndo());
 */
export function recordedUndo<T extends JobTypes>(
  options: RecordedUndoOptions | ((parameters: T['parameters']) => RecordedUndoOptions) = {},
): SubFlow<T> {
  const optionsOf = ({ parameters }: JobRun<T>) => (typeof options === 'function' ? options(parameters) : options);
  const journalsOf = (run: JobRun<T>) => run.resolve(JournalIndex).list(run.instanceId);
  const steps: SubFlow<T> = (flow) =>
    flow
      .step('undo', (step) =>
        step
          .forEach(async (run) => {
            const journals = await journalsOf(run);
            if (journals.length === 0) {
              run.warn('The launch has recorded no writes.');
            }
            return [...journals.keys()].reverse();
          })
          .read(async (run) => {
            const journal = (await journalsOf(run))[run.partition]!;
            const database = await databaseOf(run, journal);
            if (!(await database.findTable({ name: journal.after }))) {
              const place = journal.dataSource ? `the data source "${journal.dataSource}"` : 'the database';
              throw new FatalError(`The records for the undo of ${journal.table.name} are no longer in ${place}.`);
            }
            return JournalUndo.create(database, journal, run);
          })
          // Reading an entry is what takes its row back.
          .write(() => () => {})
          .chunk({ size: (run) => optionsOf(run).chunkSize })
          .skip({ on: [RecordError], limit: Infinity }),
      )
      .step('drop records', (step) =>
        step.tasklet(async (run) => {
          const dataSources = new Set((await journalsOf(run)).map(({ dataSource }) => dataSource));
          for (const dataSource of dataSources) {
            await dropJournals(await databaseOf(run, { dataSource }), [run.instanceId]);
          }
        }),
      );
  return Object.assign(steps, { findsTargets: true });
}
