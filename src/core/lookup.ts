import { FatalError } from './errors.js';
import type { Awaitable } from './json.js';
import { BadRecord, type ItemReader, type ReaderSource, toBatch } from './reader.js';
import type { StepRun } from './run.js';
import { UNLIMITED_BUDGET, toReader } from './readers/resumable-reader.js';

const DEFAULT_MAX_ROWS = 100_000;
const ROWS_PER_READ = 1000;

/** A number and its text are the same key, so that a cell of a file finds a row of a table. */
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
  { key, max = DEFAULT_MAX_ROWS }: LookupOptions<NoInfer<Row>>,
): Lookup<Row> {
  const rowsByRun = new WeakMap<StepRun, Map<string, Row>>();
  return {
    get(run, wantedKey) {
      const rows = rowsByRun.get(run);
      if (!rows) {
        throw new FatalError(`${run.stepName} has not loaded this look-up. Add it to the step with listener().`);
      }
      return rows.get(String(wantedKey));
    },

    async beforeStep(run) {
      if (rowsByRun.has(run)) {
        return;
      }
      const reader = toReader(await read(run));
      let rows: Map<string, Row>;
      try {
        await reader.open?.(undefined, run);
        rows = await readRowsByKey(reader, key, max);
      } finally {
        await reader.close?.();
      }
      rowsByRun.set(run, rows);
    },
  };
}

/** Reads an open reader to its end. It throws for a bad record, a repeated key, or more than `max` rows. */
async function readRowsByKey<Row>(
  reader: ItemReader<Row>,
  keyOf: (row: Row) => LookupKey,
  max: number,
): Promise<Map<string, Row>> {
  const rows = new Map<string, Row>();
  while (true) {
    const { items } = toBatch(await reader.read(ROWS_PER_READ, UNLIMITED_BUDGET));
    if (items.length === 0) {
      return rows;
    }
    for (const row of items) {
      if (row instanceof BadRecord) {
        throw new FatalError(`The look-up data has a bad record: ${row.error.message}`);
      }
      const key = String(keyOf(row));
      if (rows.has(key)) {
        throw new FatalError(`The look-up data has the key ${JSON.stringify(key)} twice.`);
      }
      rows.set(key, row);
      if (rows.size > max) {
        throw new FatalError(
          `The look-up data has more than ${max} rows. Raise max, or look keys up with processChunk().`,
        );
      }
    }
  }
}
