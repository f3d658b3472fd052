import { IsString } from 'class-validator';
import { expect, test } from 'vitest';
import { job } from '../../src/index.js';
import { RunEvents } from '../../src/launch/run-events.js';
import { describeEachDatabase, query, temporaryFolder } from '../support/databases.js';
import { fail, failing, gate, insert, start } from './harness.js';

class Day {
  @IsString() day: string = 'monday';
}

const [ann, bob, root] = [
  { name: 'ann', role: 'user' },
  { name: 'bob', role: 'user' },
  { name: 'root', role: 'admin' },
];
const parentOf = (name, options = {}) => job('parent', options).step('run', (step) => step.job(name));
const childThat = (check, options = {}) =>
  job('child', options)
    .step('write', (step) => step.tasklet((run) => insert(run, [1])))
    .step('check', (step) => step.tasklet(check));
const statusesOf = async (app, name) => (await app.operator.list({ job: name })).items.map(({ status }) => status);

test("a parent restarts another caller's child only with an admin's rights", async () => {
  const app = await start([parentOf('child'), childThat(failing(1), { parameters: Day, identifying: ['day'] })]);
  await app.run('parent', { caller: ann });
  const refused = await app.run('parent', { caller: bob });
  expect(refused.exitDescription).toBe('Someone else has launched child with these parameters.');
  // An admin's restart does not lend the admin's rights to the owner's parameters.
  expect((await app.restart(refused.id)).exitDescription).toBe(refused.exitDescription);
  expect(await statusesOf(app, 'child')).toEqual(['FAILED']);

  expect((await app.run('parent', { caller: root })).status).toBe('COMPLETED');
  expect((await app.operator.list({ job: 'child' })).items).toMatchObject([
    { launchedBy: 'ann', status: 'COMPLETED' },
    { launchedBy: 'ann', status: 'FAILED' },
  ]);
});

test('a launch needs the roles of the jobs among its steps, at any depth', async () => {
  const middle = job('middle').step('run', (step) => step.job('child'));
  const app = await start([parentOf('middle'), middle, childThat(() => {}, { role: 'payroll' })]);
  await expect(app.run('parent', { caller: ann })).rejects.toMatchObject({
    reason: 'forbidden',
    message: 'The job parent runs child, which needs the role payroll.',
  });
  expect((await app.run('parent', { caller: { name: 'ann', role: 'payroll' } })).status).toBe('COMPLETED');
});

test('a child is kept for a parent that restarted it, but did not launch it', async () => {
  const parent = parentOf('child').step('after', (step) => step.tasklet(failing(1)));
  const app = await start([parent, childThat(failing(1), { parameters: Day, identifying: ['day'] })]);
  const child = await app.run('child');
  const { id } = await app.run('parent');
  await expect(app.operator.delete(child.id)).rejects.toThrow(`it is a step of the execution ${id}`);
  await app.restart(id);
  await app.operator.delete(child.id);
  expect(await statusesOf(app, 'child')).toEqual([]);
});

test.each([
  ['is renamed', (step) => step, (step) => step, 'renamed', 'it no longer has the step "run"'],
  ['gets partitions', (step) => step, (step) => step.forEach([1]), 'run', '"run" began without partitions'],
  ['loses its partitions', (step) => step.forEach([1]), (step) => step, 'run', '"run" began with partitions'],
])('a child does not run again when its step %s', async (_, before, after, name, message) => {
  const dataDir = temporaryFolder();
  const child = childThat(failing(1));
  const first = await start([job('parent').step('run', (step) => before(step).job('child')), child], { dataDir });
  const { id } = await first.run('parent');
  await first.close();
  const second = await start([job('parent').step(name, (step) => after(step).job('child')), child], { dataDir });
  expect((await second.restart(id)).exitDescription).toContain(message);
  expect(await second.rows({})).toHaveLength(1);
});

test('stopping a parent that is queued after a shutdown stops its descendants', async () => {
  const [dataDir, begun] = [temporaryFolder(), gate()];
  let isEndless = true;
  const middle = job('middle').step('run', (step) => step.partition([1, 2]).job('child'));
  const jobs = [parentOf('middle'), middle, childThat(() => (isEndless ? (void begun.pass(), 'continue') : undefined))];
  const worker = await start(jobs, { dataDir });
  const { id } = await worker.launcher.launch('parent');
  await begun.reached;
  await expect.poll(() => statusesOf(worker, 'child'), { timeout: 30_000 }).toHaveLength(2);
  await worker.close();

  const api = await start(jobs, { dataDir, role: 'api' });
  await api.operator.stop(id);
  expect((await api.operator.list()).items.map(({ status }) => status)).toEqual(Array(4).fill('STOPPED'));
  await api.close();
  isEndless = false;
  const next = await start(jobs, { dataDir });
  expect((await next.restart(id)).status).toBe('COMPLETED');
  expect(await next.rows({})).toHaveLength(2);
});

test("a restart of the parent restarts its child, whatever their machines' clocks say", async () => {
  const databaseUrl = `sqlite:${temporaryFolder()}/test.db`;
  const app = await start([parentOf('child'), childThat(failing(1))], { databaseUrl });
  const { id } = await app.run('parent');
  await query(databaseUrl, `UPDATE chunkwise_job_execution SET created_at = created_at * 2 WHERE job_name = 'child'`);
  expect((await app.restart(id)).status).toBe('COMPLETED');
});

test('a parent that goes on after a shutdown takes the failure of the child that it restarted', async () => {
  const [dataDir, held] = [temporaryFolder(), gate()];
  let calls = 0;
  const check = async () => {
    if (++calls === 2) await held.pass();
    if (calls <= 3) fail(new Error('not yet'));
  };
  const jobs = [parentOf('child'), childThat(check)];
  const first = await start(jobs, { dataDir });
  const { id } = await first.operator.restart((await first.run('parent')).id);
  await held.reached;
  first.module.get(RunEvents).shutdown.addEventListener('abort', held.open);
  await first.close();
  const second = await start(jobs, { dataDir });
  expect((await second.operator.wait(id)).status).toBe('FAILED');
  expect(await statusesOf(second, 'child')).toEqual(['FAILED', 'FAILED']);
});

describeEachDatabase('a parent from before links were stored', (databases) => {
  test.each([ann, undefined])('finds its child after the migration (caller: %o)', async (caller) => {
    const options = { databaseUrl: await databases.create(), dataDir: temporaryFolder() };
    const child = childThat(failing(2));
    const first = await start([parentOf('child'), child], options);
    const failed = await first.restart((await first.run('parent', { caller })).id);
    await first.close();
    await query(
      options.databaseUrl,
      'DROP TABLE chunkwise_child_link',
      'ALTER TABLE chunkwise_job_execution DROP COLUMN launched_as_admin',
      `DELETE FROM chunkwise_migration WHERE name LIKE '%/link-child-jobs'`,
    );

    const second = await start([parentOf('child'), child], options);
    expect(await query(options.databaseUrl, 'SELECT * FROM chunkwise_child_link')).toHaveLength(1);
    expect((await second.restart(failed.id)).status).toBe('COMPLETED');
    expect(await statusesOf(second, 'child')).toEqual(['COMPLETED', 'FAILED', 'FAILED']);
    expect(await second.rows({})).toHaveLength(1);
  });
});
