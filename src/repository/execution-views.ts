import { type EntityManager, In } from 'typeorm';
import { hasEnded } from '../core/status.js';
import { addCounts, displayName, NO_TOTALS } from '../core/step/records.js';
import type { JobExecutionEntity } from './entities/job-execution.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import type { Execution, StepExecution } from './execution-types.js';
import { slices } from './rows.js';
import { countersOf, totalsOf } from './step-rows.js';

type StepRow = Omit<StepExecutionEntity, 'checkpoint'>;

const MAX_WARNINGS = 200;

/** Steps are read after their executions, so one that shows as ended has its final counts. */
export async function toExecutions(manager: EntityManager, rows: JobExecutionEntity[]): Promise<Execution[]> {
  const columns = manager.dataSource.getMetadata(StepExecutionEntity).columns.map(({ propertyName }) => propertyName);
  const select = Object.fromEntries(columns.map((name) => [name, name !== 'checkpoint']));
  const steps = new Map(rows.map(({ instanceId }): [string, StepRow[]] => [instanceId, []]));
  for (const ids of slices([...steps.keys()])) {
    const found = await manager.find(StepExecutionEntity, { select, where: { instanceId: In(ids) } });
    for (const step of found.sort((a, b) => (a.id < b.id ? -1 : 1))) steps.get(step.instanceId)?.push(step);
  }
  return rows.map((row) => toExecution(row, steps.get(row.instanceId) ?? []));
}

function toExecution(row: JobExecutionEntity, stepsOfInstance: readonly StepRow[]): Execution {
  const { id, instanceId, jobName, launchedBy, exitCode, exitDescription, parameters } = row;
  const own = stepsOfInstance.filter(({ executionId }) => executionId === id);
  return {
    id,
    instanceId,
    jobName,
    launchedBy,
    status: row.stopRequested && !hasEnded(row.status) ? 'STOPPING' : row.status,
    exitCode,
    exitDescription,
    parameters,
    uploads: row.files,
    totals: stepsOfInstance.map(totalsOf).reduce(addCounts, NO_TOTALS),
    progress: row.status === 'COMPLETED' ? 1 : progressOf(own, stepsOfInstance),
    warnings: [...new Set(stepsOfInstance.flatMap(({ warnings }) => warnings))].slice(0, MAX_WARNINGS),
    createdAt: new Date(row.createdAt).toISOString(),
    ...timesOf(row),
    steps: own.map(toStepExecution),
  };
}

function toStepExecution(row: StepRow): StepExecution {
  const { name, status, exitCode, exitDescription, progress, partitionState: partition } = row;
  return {
    name: displayName({ name, partition }),
    partitionOf: partition ? name : null,
    status,
    exitCode,
    exitDescription,
    progress,
    ...countersOf(row),
    ...timesOf(row),
  };
}

function progressOf(own: readonly StepRow[], all: readonly StepRow[]): number | null {
  const current = own.findLast(({ parentKey }) => parentKey === null);
  if (!current) return null;
  const parts = all.filter(({ parentKey }) => parentKey === current.streamKey);
  const shares = [...new Map(parts.map(({ streamKey, progress }) => [streamKey, progress ?? 0])).values()];
  return shares.length === 0 ? current.progress : shares.reduce((sum, share) => sum + share) / shares.length;
}

function timesOf({ startedAt, endedAt }: Pick<StepRow, 'startedAt' | 'endedAt'>) {
  const iso = (time: number | null) => (time === null ? null : new Date(time).toISOString());
  return { startedAt: iso(startedAt), endedAt: iso(endedAt) };
}
