import { register } from 'prom-client';
import { expect, it } from 'vitest';
import { BatchMetrics, InvalidRecordError, job } from '../../src/index.js';
import { startApp, startJobs } from '../support/app.js';
import { query } from '../support/databases.js';

const sort = job('sort').step('sort', (step) =>
  step
    .partition(() => ['north', 'south'])
    .read(() => [1, 2, 3, 4, 5])
    .process((number) => {
      if (number === 1) throw new InvalidRecordError('too small');
      return number === 2 ? null : number;
    })
    .write(() => () => {})
    .chunk({ size: 3 })
    .skip({ on: [InvalidRecordError], limit: 10 }),
);
const broken = job('broken').step('throw', (step) => step.tasklet(() => Promise.reject(new Error('no'))));

const linesOf = async ({ module }) => (await module.get(BatchMetrics).registry.metrics()).split('\n');

it('counts executions, records and chunks, with partitions under their step', async () => {
  const app = await startJobs([sort, broken], { metrics: true });
  expect(await linesOf(app)).toContain('chunkwise_executions_total{job_name="sort",status="FAILED"} 0');
  await app.run('sort');
  await app.run('broken');
  await expect
    .poll(() => linesOf(app), { timeout: 30_000 })
    .toEqual(
      expect.arrayContaining([
        'chunkwise_executions_total{job_name="sort",status="COMPLETED"} 1',
        'chunkwise_executions_total{job_name="broken",status="FAILED"} 1',
        'chunkwise_execution_duration_seconds_count{job_name="sort",status="COMPLETED"} 1',
        'chunkwise_records_total{job_name="sort",step="sort",outcome="written"} 6',
        'chunkwise_records_total{job_name="sort",step="sort",outcome="filtered"} 2',
        'chunkwise_records_total{job_name="sort",step="sort",outcome="rejected"} 2',
        'chunkwise_chunk_duration_seconds_count{job_name="sort",step="sort"} 4',
        'chunkwise_active_runs 0',
      ]),
    );
  expect(register.getMetricsAsArray()).toEqual([]);
});

it('shows waiting launches, a stop while waiting, and a takeover', async () => {
  const api = await startJobs([sort], { metrics: true, role: 'api' });
  const [orphan, stopped] = [await api.launcher.launch('sort'), await api.launcher.launch('sort')];
  expect(await linesOf(api)).toContain('chunkwise_waiting_launches 2');
  await api.operator.stop(stopped.id);
  expect(await linesOf(api)).toContain('chunkwise_executions_total{job_name="sort",status="STOPPED"} 1');

  await query(`sqlite:${api.dataDir}/chunkwise.db`, 'UPDATE chunkwise_work SET fence = 1, lease_until = 1');
  const worker = await startJobs([sort], { metrics: true, dataDir: api.dataDir });
  await worker.operator.wait(orphan.id);
  expect(await linesOf(worker)).toEqual(
    expect.arrayContaining(['chunkwise_takeovers_total{job_name="sort"} 1', 'chunkwise_waiting_launches 0']),
  );
});

it.each(['all', 'worker'])('serves them to admins alone with ROLE=%s', async (ROLE) => {
  const { http } = await startApp({ ROLE, API_KEYS: 'ann:user:a,root:admin:r' });
  await http.get('/metrics').expect(401);
  await http.get('/metrics').auth('a', { type: 'bearer' }).expect(403);
  const { text, headers } = await http.get('/metrics').auth('r', { type: 'bearer' }).expect(200);
  expect(headers['content-type']).toBe('text/plain; version=0.0.4; charset=utf-8');
  expect(text).toContain('\nchunkwise_takeovers_total{job_name="import-employees"} 0\n');
});
