import { type DataSource, EntitySchema, Table } from 'typeorm';
import { onTestFinished } from 'vitest';
import { Database } from '../../src/database/database.js';
import { entityManagerOf, job } from '../../src/index.js';
import { startJobs } from '../support/app.js';

/** What the jobs of these tests write. The database refuses a row whose `amount` is null. */
const Row = new EntitySchema({
  name: 'written',
  columns: {
    id: { type: 'integer', primary: true, generated: 'increment' },
    instance: { type: 'varchar', length: 40 },
    step: { type: 'varchar', length: 100 },
    amount: { type: 'integer' },
  },
});

async function createTable(dataSource: DataSource) {
  const runner = dataSource.createQueryRunner();
  await runner.createTable(Table.create(dataSource.getMetadata(Row), dataSource.driver), true);
  await runner.release();
}

/** Inserts rows in the open transaction of a run. */
export async function insert(run, amounts: readonly (number | null)[], step = run.stepName) {
  const rows = amounts.map((amount) => ({ instance: run.instanceId, step, amount }));
  const manager = await entityManagerOf(run);
  await manager.createQueryBuilder().insert().into(Row).values(rows).updateEntity(false).execute();
}

/** A writer factory for items that are numbers. */
export const toTable = (run) => (amounts) => insert(run, amounts);

/** The library with these jobs and a table to write to. */
export async function startWithTable(jobs, options = {}, metadata = {}) {
  const app = await startJobs(jobs, { ...options, entities: [Row] }, metadata);
  const { dataSource } = app.module.get(Database);
  await createTable(dataSource);
  const rows = (where) => dataSource.manager.find(Row, { where, order: { id: 'ASC' } });
  return {
    ...app,
    rows,
    /** What an execution's instance has committed, in order. */
    written: async ({ instanceId }, step?) =>
      (await rows({ instance: instanceId, ...(step && { step }) })).map(({ amount }) => amount),
    rejects: async ({ id }) => (await app.operator.rejects(id, { limit: 10_000 })).items,
  };
}

/** As `startWithTable`, for the length of one test. */
export async function start(jobs, options = {}, metadata = {}) {
  const app = await startWithTable([jobs].flat(), options, metadata);
  onTestFinished(app.close);
  return app;
}

/** Runs a job to its end. */
export async function runJob(builder, options = {}, launch = {}) {
  const app = await start(builder, options);
  const execution = await app.run(builder.toDefinition().name, launch);
  return { app, execution, written: await app.written(execution), rejects: await app.rejects(execution) };
}

/** Runs a job whose one step is named "load". */
export const runStep = (define, options = {}) => runJob(job('test').step('load', define), options);

export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

export function fail(error: Error): never {
  throw error;
}

/** Throws the first `times` times that it is called. */
export function failing(times: number, error: Error = new Error('not this time')) {
  return () => void (times-- > 0 && fail(error));
}

/** Lets a test hold a run at a point of its choice: the run calls `pass`, the test awaits `reached` and calls `open`. */
export function gate() {
  let arrive, open;
  const reached = new Promise((resolve) => (arrive = resolve));
  const opened = new Promise((resolve) => (open = resolve));
  return { reached, open, pass: () => (arrive(), opened) };
}

export const stepsOf = (execution) => execution.steps.map(({ name, status }) => `${name} ${status}`);
