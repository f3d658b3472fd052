import { type EntityManager, In, IsNull } from 'typeorm';
import type { Totals } from '../core/run.js';
import { hasEnded } from '../core/status.js';
import type { StepCounters, StepRecord } from '../core/store.js';
import type { RowUpdate } from '../database/update-chain.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';

/** Copies the counters out of a step's row. */
export function countersOf(row: StepCounters): StepCounters {
  return {
    readCount: row.readCount,
    writeCount: row.writeCount,
    filterCount: row.filterCount,
    readSkipCount: row.readSkipCount,
    processSkipCount: row.processSkipCount,
    writeSkipCount: row.writeSkipCount,
    commitCount: row.commitCount,
    rollbackCount: row.rollbackCount,
  };
}

/** The totals of input records in a step's row. */
export function totalsOf(row: Pick<StepExecutionEntity, `records${'Written' | 'Filtered' | 'Rejected'}`>): Totals {
  const { recordsWritten: written, recordsFiltered: filtered, recordsRejected: rejected } = row;
  return { records: written + filtered + rejected, written, filtered, rejected };
}

/** Turns a step's row into the record that the engine works with. */
export function toStepRecord(row: StepExecutionEntity): StepRecord {
  return {
    id: row.id,
    executionId: row.executionId,
    name: row.name,
    pass: row.pass,
    streamKey: row.streamKey,
    version: row.version,
    status: row.status,
    exitCode: row.exitCode,
    exitDescription: row.exitDescription,
    checkpoint: row.checkpoint,
    warnings: row.warnings,
    progress: row.progress,
    partition: row.partitionState,
    counters: countersOf(row),
    totals: totalsOf(row),
  };
}

/** The columns that change while a step runs. */
export function changingColumns(record: StepRecord) {
  const { version, status, exitCode, exitDescription, checkpoint, warnings, progress, counters, totals } = record;
  return {
    version,
    status,
    exitCode,
    exitDescription,
    checkpoint,
    warnings,
    progress,
    ...counters,
    recordsWritten: totals.written,
    recordsFiltered: totals.filtered,
    recordsRejected: totals.rejected,
  };
}

/**
 * The update that saves a step. It finds the row only if that has the previous version, and sets the time of the start
 * or the end only once.
 */
export function toStepUpdate(step: StepRecord): RowUpdate {
  const timestamp = hasEnded(step.status)
    ? { endedAt: () => `COALESCE(ended_at, ${Date.now()})` }
    : { startedAt: () => `COALESCE(started_at, ${Date.now()})` };
  return {
    entity: StepExecutionEntity,
    where: { id: step.id, version: step.version - 1 },
    values: { ...changingColumns(step), ...timestamp },
  };
}

/** When a step execution began, or for a partition, when its whole step did. */
export async function findStepStart(manager: EntityManager, instanceId: string, step: StepRecord): Promise<number> {
  const { executionId, name, pass } = step;
  const where = { instanceId, executionId, name, pass, parentKey: IsNull() };
  const [row] = await manager.find(StepExecutionEntity, { select: { id: true, startedAt: true }, where, take: 1 });
  return row?.startedAt ?? Date.now();
}

/** How long an execution's steps of these names took, or have taken so far. Partitions are left out. */
export async function findStepDurations(
  manager: EntityManager,
  { id: executionId, instanceId }: { readonly id: string; readonly instanceId: string },
  names: readonly string[],
): Promise<{ name: string; milliseconds: number }[]> {
  // The clock is read first, so that a slow query does not add to the time of a step that ends meanwhile.
  const now = Date.now();
  const rows = await manager.find(StepExecutionEntity, {
    select: { id: true, name: true, startedAt: true, endedAt: true },
    where: { instanceId, executionId, name: In(names), parentKey: IsNull() },
  });
  return rows.map(({ name, startedAt, endedAt }) => ({ name, milliseconds: (endedAt ?? now) - (startedAt ?? now) }));
}
