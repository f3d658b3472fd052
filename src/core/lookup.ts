import { FatalError } from './errors.js';
import type { Awaitable } from './json.js';
import { BadRecord, type ReaderSource, toBatch } from './reader.js';
import type { StepRun } from './run.js';
import { NO_BUDGET, toReader } from './readers/resumable-reader.js';

/** Numbers and their text are the same key, so that a cell of a file finds a row of a table. */
type LookupKey = string | number | bigint;

/** Data that a step loads before its first chunk. Add it to the step with `.listener()`. */
export interface Lookup<Row> {
  get(run: StepRun, key: LookupKey): Row | undefined;
  beforeStep(run: StepRun): Promise<void>;
}

/** How look-up data is held. */
export interface LookupOptions<Row> {
  /** Two rows with the same key fail the step. */
  readonly key: (row: Row) => LookupKey;
  /** More rows than this fail the step: 100,000 by default. */
  readonly max?: number;
}

/** Loads what a reader gives into memory, once for each step execution or partition, for processors to look up. */
export function lookup<Row>(
  read: (run: StepRun) => Awaitable<ReaderSource<Row>>,
  { key, max = 100_000 }: LookupOptions<NoInfer<Row>>,
): Lookup<Row> {
  const loaded = new WeakMap<StepRun, Map<string, Row>>();
  return {
    get(run, wanted) {
      const rows = loaded.get(run);
      if (!rows)
        throw new FatalError(`${run.stepName} has not loaded this look-up. Add it to the step with listener().`);
      return rows.get(String(wanted));
    },

    async beforeStep(run) {
      if (loaded.has(run)) return;
      const rows = new Map<string, Row>();
      const reader = toReader(await read(run));
      try {
        await reader.open?.(undefined, run);
        for (let items; (items = toBatch(await reader.read(1000, NO_BUDGET)).items).length > 0;) {
          for (const row of items) {
            if (row instanceof BadRecord)
              throw new FatalError(`The look-up data has a bad record: ${row.error.message}`);
            const name = String(key(row));
            if (rows.has(name)) throw new FatalError(`The look-up data has the key ${JSON.stringify(name)} twice.`);
            if (rows.set(name, row).size > max)
              throw new FatalError(
                `The look-up data has more than ${max} rows. Raise max, or look keys up with processChunk().`,
              );
          }
        }
      } finally {
        await reader.close?.();
      }
      loaded.set(run, rows);
    },
  };
}
