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

/**
 * Turns rows into public `Execution`s, with their steps and totals. The steps are read after their executions, so an
 * execution that shows as ended has its final counts.
 */
export async function toExecutions(manager: EntityManager, rows: JobExecutionEntity[]): Promise<Execution[]> {
  const columns = manager.dataSource.getMetadata(StepExecutionEntity).columns.map(({ propertyName }) => propertyName);
  const select = Object.fromEntries(columns.map((name) => [name, name !== 'checkpoint']));
  const stepsByInstance = new Map(rows.map(({ instanceId }): [string, StepRow[]] => [instanceId, []]));
  for (const instanceIds of slices([...stepsByInstance.keys()])) {
    const steps = await manager.find(StepExecutionEntity, { select, where: { instanceId: In(instanceIds) } });
    steps.sort((a, b) => (a.id < b.id ? -1 : 1));
    for (const step of steps) {
      stepsByInstance.get(step.instanceId)?.push(step);
    }
  }
  return rows.map((row) => toExecution(row, stepsByInstance.get(row.instanceId) ?? []));
}

function toExecution(row: JobExecutionEntity, stepsOfInstance: readonly StepRow[]): Execution {
  const { id, instanceId, jobName, launchedBy, exitCode, exitDescription, parameters } = row;
  const ownSteps = stepsOfInstance.filter(({ executionId }) => executionId === id);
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
    progress: row.status === 'COMPLETED' ? 1 : progressOf(ownSteps, stepsOfInstance),
    warnings: [...new Set(stepsOfInstance.flatMap(({ warnings }) => warnings))].slice(0, MAX_WARNINGS),
    createdAt: new Date(row.createdAt).toISOString(),
    ...timesOf(row),
    steps: ownSteps.map(toStepExecution),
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

/** The progress of the latest step. For a partitioned step it is the average over each partition's latest attempt. */
function progressOf(ownSteps: readonly StepRow[], stepsOfInstance: readonly StepRow[]): number | null {
  const latestStep = ownSteps.findLast(({ parentKey }) => parentKey === null);
  if (!latestStep) {
    return null;
  }
  const partitions = stepsOfInstance.filter(({ parentKey }) => parentKey === latestStep.streamKey);
  if (partitions.length === 0) {
    return latestStep.progress;
  }
  const progressByPartition = new Map(partitions.map(({ streamKey, progress }) => [streamKey, progress ?? 0]));
  const sum = [...progressByPartition.values()].reduce((total, progress) => total + progress);
  return sum / progressByPartition.size;
}

function timesOf({ startedAt, endedAt }: Pick<StepRow, 'startedAt' | 'endedAt'>) {
  const iso = (time: number | null) => (time === null ? null : new Date(time).toISOString());
  return { startedAt: iso(startedAt), endedAt: iso(endedAt) };
}
