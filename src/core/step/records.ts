import type { Environment } from '../environment.js';
import type { Totals } from '../run.js';
import type { Outcome } from '../status.js';
import type { StepCounters, StepRecord } from '../store.js';

export const NO_TOTALS: Totals = { records: 0, written: 0, filtered: 0, rejected: 0 };

export const NO_COUNTS: StepCounters = {
  readCount: 0,
  writeCount: 0,
  filterCount: 0,
  readSkipCount: 0,
  processSkipCount: 0,
  writeSkipCount: 0,
  commitCount: 0,
  rollbackCount: 0,
};

/** Adds two sets of counters or totals, key by key. */
export function addCounts<Counts extends object>(base: Counts, more: Partial<Counts>): Counts {
  const added = more as Partial<Record<string, number>>;
  const entries = Object.entries(base) as [string, number][];
  return Object.fromEntries(entries.map(([key, count]) => [key, count + (added[key] ?? 0)])) as Counts;
}

/** What a new step execution is made from: a name and a pass, or an earlier execution of the step. */
type StepRecordSeed = Pick<StepRecord, 'name' | 'pass'> &
  Partial<Pick<StepRecord, 'streamKey' | 'partition' | 'checkpoint' | 'progress'>>;

/** Creates a step execution that has not started. If the seed is an earlier one, it continues from that checkpoint. */
export function createStepRecord({ store, run }: Environment, seed: StepRecordSeed): StepRecord {
  return {
    id: store.newId(),
    executionId: run.executionId,
    name: seed.name,
    pass: seed.pass,
    streamKey: seed.streamKey ?? crypto.randomUUID().replaceAll('-', ''),
    partition: seed.partition ?? null,
    version: 1,
    status: 'STARTING',
    exitCode: 'EXECUTING',
    exitDescription: '',
    counters: NO_COUNTS,
    totals: NO_TOTALS,
    checkpoint: seed.checkpoint ?? { position: 0, skipCount: 0, totals: NO_TOTALS, context: {} },
    warnings: [],
    progress: seed.progress ?? null,
  };
}

/** Returns a changed copy of a step execution, with the next version number. */
export function nextVersionOf(record: StepRecord, changes: Partial<StepRecord>): StepRecord {
  return { ...record, ...changes, version: record.version + 1 };
}

/** Returns the name that users see: `step`, or `step:label` for a partition. */
export function displayName({ name, partition }: Pick<StepRecord, 'name' | 'partition'>): string {
  return partition ? `${name}:${partition.label}` : name;
}

/** Returns the outcome of a step execution that has ended. */
export function outcomeOf({ status, exitCode, exitDescription }: StepRecord): Outcome {
  return { status: status === 'COMPLETED' || status === 'STOPPED' ? status : 'FAILED', exitCode, exitDescription };
}
