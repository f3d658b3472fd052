import type { Totals } from '../core/run.js';
import type { StepCounters, StepRecord } from '../core/store.js';
import type { StepExecutionEntity } from './entities/step-execution.entity.js';

export function countersOf(row: StepCounters): StepCounters {
  const { readCount, writeCount, filterCount, readSkipCount, processSkipCount, writeSkipCount } = row;
  const { commitCount, rollbackCount } = row;
  return {
    ...{ readCount, writeCount, filterCount, readSkipCount, processSkipCount, writeSkipCount },
    ...{ commitCount, rollbackCount },
  };
}

export function totalsOf(row: Pick<StepExecutionEntity, `records${'Written' | 'Filtered' | 'Rejected'}`>): Totals {
  const { recordsWritten: written, recordsFiltered: filtered, recordsRejected: rejected } = row;
  return { records: written + filtered + rejected, written, filtered, rejected };
}

export function toStepRecord(row: StepExecutionEntity): StepRecord {
  const { id, executionId, name, pass, streamKey, version, status, exitCode, exitDescription } = row;
  const { checkpoint, warnings, progress } = row;
  return {
    ...{ id, executionId, name, pass, streamKey, version, status, exitCode, exitDescription },
    ...{ checkpoint, warnings, progress },
    partition: row.partitionState,
    counters: countersOf(row),
    totals: totalsOf(row),
  };
}

/** The columns that change while a step runs. */
export function changingColumns(record: StepRecord) {
  const { version, status, exitCode, exitDescription, checkpoint, warnings, progress, counters, totals } = record;
  return {
    ...{ version, status, exitCode, exitDescription, checkpoint, warnings, progress },
    ...counters,
    recordsWritten: totals.written,
    recordsFiltered: totals.filtered,
    recordsRejected: totals.rejected,
  };
}
