import { type EntityManager, type FindOptionsWhere, In } from 'typeorm';
import type { Page } from '../core/definition.js';
import { yieldToEventLoop } from '../core/interruption.js';
import { addCounts, displayName, NO_TOTALS } from '../core/step/records.js';
import { dataSourceOf } from '../database/data-source-of.js';
import type { InputEntity } from './entities/input.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import type { RowFinder } from './execution-search.js';
import type { Execution, StepExecution } from './execution-types.js';
import { importWarningsOf } from './import-warnings.js';
import { findInputs } from './inputs.js';
import { MAX_PAGE_BYTES, type Paging, parseIdCursor } from './paging.js';
import { findRestartIds, shownStatusOf } from './restarts.js';
import { slices } from './rows.js';
import { countersOf, totalsOf } from './step-rows.js';

type StepRow = Omit<StepExecutionEntity, 'checkpoint'>;

const MAX_WARNINGS = 200;
/** A step has up to 100 kB of warnings, and an execution up to 10,000 partitions for each step. */
const STEPS_PER_QUERY = 200;
/** An execution's parameters may be a megabyte of JSON. */
const EXECUTIONS_PER_QUERY = 25;
const INPUTS_PER_QUERY = 100;

/**
 * Turns a row into a public `Execution`, with its steps and totals. The steps are read after the row, so an execution
 * that shows as ended has its final counts.
 */
export async function loadExecution(manager: EntityManager, row: JobExecutionEntity): Promise<Execution> {
  const { instanceId } = row;
  const steps = await findSteps(manager, { instanceId });
  const allSteps = steps.length < STEPS_PER_QUERY ? steps : await loadManySteps(manager, instanceId);
  const restartIds = await findRestartIds(manager, [row]);
  return toExecution(row, allSteps, await findInputs(manager, [row]), restartIds.get(row.id));
}

/** One page of the executions that the finder gives, newest first. It ends before `limit` if they are large. */
export async function pageOfExecutions(
  manager: EntityManager,
  findRows: RowFinder,
  { cursor, limit }: Paging,
): Promise<Page<Execution>> {
  const items: Execution[] = [];
  let lastId = cursor === undefined ? undefined : parseIdCursor(cursor);
  let bytes = 0;
  for (;;) {
    const count = Math.min(limit - items.length, EXECUTIONS_PER_QUERY);
    // The extra row shows whether there are more.
    const rows = await findRows(lastId, count + 1);
    for await (const execution of loadExecutions(manager, rows.slice(0, count))) {
      items.push(execution);
      lastId = execution.id;
      bytes += JSON.stringify(execution).length;
      if (items.length === limit || bytes >= MAX_PAGE_BYTES) {
        return { items, next: lastId === rows.at(-1)!.id ? null : lastId };
      }
    }
    if (rows.length <= count) {
      return { items, next: null };
    }
    await yieldToEventLoop();
  }
}

/** Like `loadExecution`, with one query for as many rows as have few steps together. */
async function* loadExecutions(manager: EntityManager, rows: JobExecutionEntity[]): AsyncGenerator<Execution> {
  if (rows.length <= 1) {
    for (const row of rows) {
      yield await loadExecution(manager, row);
    }
    return;
  }
  const steps = await findSteps(manager, { instanceId: In(rows.map(({ instanceId }) => instanceId)) });
  const fileCount = rows.reduce((count, { files }) => count + files.length, 0);
  if (steps.length < STEPS_PER_QUERY && fileCount <= INPUTS_PER_QUERY) {
    const inputs = await findInputs(manager, rows);
    const restartIds = await findRestartIds(manager, rows);
    for (const row of rows) {
      const isOfRow = ({ instanceId }: { instanceId: string }) => instanceId === row.instanceId;
      yield toExecution(row, steps.filter(isOfRow), inputs.filter(isOfRow), restartIds.get(row.id));
    }
  } else {
    const middle = Math.floor(rows.length / 2);
    yield* loadExecutions(manager, rows.slice(0, middle));
    yield* loadExecutions(manager, rows.slice(middle));
  }
}

/** Loads an instance's steps in several queries, and keeps only the warnings that will be shown. */
async function loadManySteps(manager: EntityManager, instanceId: string): Promise<StepRow[]> {
  const idRows = await manager.find(StepExecutionEntity, { select: { id: true }, where: { instanceId } });
  const shownWarnings = new Set<string>();
  const steps: StepRow[] = [];
  for (const ids of slices(idRows.map(({ id }) => id).sort(), STEPS_PER_QUERY)) {
    for (const step of await findSteps(manager, { id: In(ids) })) {
      const warnings =
        shownWarnings.size < MAX_WARNINGS ? step.warnings.filter((text) => !shownWarnings.has(text)) : [];
      for (const warning of warnings) {
        shownWarnings.add(warning);
      }
      steps.push({ ...step, warnings });
    }
    await yieldToEventLoop();
  }
  return steps;
}

/** Finds up to `STEPS_PER_QUERY` steps, and sorts them by id. */
async function findSteps(manager: EntityManager, where: FindOptionsWhere<StepExecutionEntity>): Promise<StepRow[]> {
  const columns = dataSourceOf(manager)
    .getMetadata(StepExecutionEntity)
    .columns.map(({ propertyName }) => propertyName);
  const select = Object.fromEntries(columns.map((name) => [name, name !== 'checkpoint']));
  const steps = await manager.find(StepExecutionEntity, { select, where, take: STEPS_PER_QUERY });
  return steps.sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** The public `Execution` of a row whose steps cannot be loaded. Its totals are zero. */
export function withoutSteps(row: JobExecutionEntity): Execution {
  return toExecution(row, [], []);
}

function toExecution(
  row: JobExecutionEntity,
  stepsOfInstance: readonly StepRow[],
  inputs: readonly InputEntity[],
  restartId?: string,
): Execution {
  const { id, instanceId, jobName, launchedBy, exitCode, exitDescription, parameters } = row;
  const ownSteps = stepsOfInstance.filter(({ executionId }) => executionId === id);
  const totals = stepsOfInstance.map(totalsOf).reduce(addCounts, NO_TOTALS);
  const warnings = [...importWarningsOf(row, totals, inputs), ...stepsOfInstance.flatMap((step) => step.warnings)];
  return {
    id,
    instanceId,
    jobName,
    launchedBy,
    check: row.purpose === 'check',
    corrects: row.purpose === 'correction' ? row.subjectId : null,
    undoes: row.purpose === 'undo' ? row.subjectId : null,
    status: shownStatusOf(row),
    exitCode,
    exitDescription,
    restartedAs: restartId ?? null,
    parameters,
    uploads: row.files,
    inputs: inputs.flatMap(({ description }) => description ?? []),
    totals,
    ownTotals: ownSteps.map(totalsOf).reduce(addCounts, NO_TOTALS),
    progress: row.status === 'COMPLETED' ? 1 : progressOf(ownSteps, stepsOfInstance),
    warnings: [...new Set(warnings)].slice(0, MAX_WARNINGS),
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
