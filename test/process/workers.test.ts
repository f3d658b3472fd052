import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { describeEachDatabase, query, temporaryFolder } from '../support/databases.js';
import { startProcess, until } from '../support/process.js';

const APP = fileURLToPath(new URL('workers-app.js', import.meta.url));

async function startWithWorkers(variables) {
  const server = await startProcess({ WORKERS: '2', ...variables }, APP);
  await until(async () => (await server.http.get('/health')).body.status === 'ok', 'the workers');
  const pids = () => [...server.output().matchAll(/is ready, as process (\d+)/g)].map(([, pid]) => Number(pid));
  const start = async (job) => (await server.http.post(`/jobs/${job}/executions`).expect(202)).body.id;
  const ended = (id) =>
    until(async () => {
      const { body } = await server.http.get(`/executions/${id}`).expect(200);
      return body.endedAt && body;
    }, 'the end');
  return { ...server, pids, start, ended };
}

describeEachDatabase('WORKERS', ({ create }) => {
  // No lease expires within the test, so every takeover in it is one that the server has brought about.
  it('spreads partitions evenly, replaces a dead worker, and shuts down at a checkpoint', async () => {
    const settings = { DATABASE_URL: await create(), DATA_DIR: temporaryFolder(), LEASE_SECONDS: '600' };
    const rows = () => query(settings.DATABASE_URL, 'SELECT n, pid FROM numbers');
    await query(settings.DATABASE_URL, 'CREATE TABLE numbers (n int, pid int)');
    const server = await startWithWorkers(settings);
    const id = await server.start('numbers');
    await until(async () => (await rows()).length === 40, 'half of the rows');
    expect(new Set((await rows()).map(({ pid }) => pid))).toEqual(new Set(server.pids()));
    const metrics = async () => (await server.http.get('/metrics').expect(200)).text;
    for (const worker of [1, 2]) expect(await metrics()).toContain(`chunkwise_active_runs{worker="${worker}"} 2`);

    process.kill(server.pids()[0], 'SIGKILL');
    await until(() => server.pids().length === 3, 'a new worker');
    const sumOfRuns = (text) => [...text.matchAll(/active_runs\{.*\} (\d)/g)].reduce((sum, [, n]) => sum + +n, 0);
    await until(async () => sumOfRuns(await metrics()) === 4, 'the takeovers');

    // The output closes only when the workers, which share it, have ended too.
    expect(await server.kill('SIGTERM')).toBe(0);
    expect(await query(settings.DATABASE_URL, 'SELECT id FROM chunkwise_work WHERE lease_until > 0')).toEqual([]);
    writeFileSync(join(server.dataDir, 'go'), '');
    const next = await startProcess(settings, APP);
    const { body } = await next.http.get(`/executions/${id}`).set('Prefer', 'wait=60');
    expect(body).toMatchObject({ status: 'COMPLETED', totals: { records: 80, written: 80 } });
    const numbers = (await rows()).map(({ n }) => n);
    expect([numbers.length, new Set(numbers).size]).toEqual([80, 80]);
    await next.kill();
  });
});

it('keeps the API up while a job kills one worker after another, and counts each end once', async () => {
  const server = await startWithWorkers({ LEASE_SECONDS: '600' });
  const failed = await server.ended(await server.start('killer'));
  expect(failed).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining('5 times in a row') });
  expect((await server.launch('idle')).status).toBe('COMPLETED');
  const counted = await until(async () => {
    const { text } = await server.http.get('/metrics');
    return text.match(/^chunkwise_executions_total\{job_name="idle",status="COMPLETED".*\} [1-9].*/gm);
  });
  expect(counted).toEqual([expect.stringMatching(/worker="\d"\} 1$/)]);
  await server.kill();
});

it('leaves no worker behind when the server is killed, not even one that is stuck', async () => {
  const server = await startWithWorkers({ LEASE_SECONDS: '600', SHUTDOWN_SECONDS: '0' });
  await server.start('blocker');
  await until(() => existsSync(join(server.dataDir, 'blocked')));
  let hasOutputClosed = false;
  void server.kill('SIGKILL').then(() => (hasOutputClosed = true));
  expect(await until(() => hasOutputClosed, 'the workers to end', 30)).toBe(true);
});

it('replaces a worker that is stuck', async () => {
  const server = await startWithWorkers({ WORKERS: '1' });
  expect((await server.ended(await server.start('blocker'))).status).toBe('COMPLETED');
  expect(server.output()).toMatch(/Worker 1 has not responded for \d+ s/);
  await server.kill();
});
