import { Module } from '@nestjs/common';
import { beforeAll, describe, expect, test } from 'vitest';
import { job } from '../../src/index.js';
import { openApiDocument } from '../../src/server/server.js';
import { jobProvider, startApp } from '../support/app.js';
import { employeeRow, employeesCsv } from '../support/employees.js';

const API_KEYS = 'first:user:secret-1,second:user:secret:2,operator:admin:secret-3';
const [FIRST, SECOND, ADMIN] = ['secret-1', 'secret:2', 'secret-3'].map((secret) => ({
  Authorization: `Bearer ${secret}`,
}));
const LAUNCH = '/jobs/import-employees/executions';
const CSV = employeesCsv(employeeRow(1));

@Module({
  providers: [jobProvider(job('for-admins', { role: 'admin' }).step('only', (step) => step.tasklet(() => {})))],
})
class AdminJobModule {}

describe('with API keys', () => {
  let app;
  let own;
  const launch = (caller, key = '') =>
    app.http.post(LAUNCH).set(caller).set({ Prefer: 'wait=60', 'Idempotency-Key': key }).type('csv').send(CSV);
  const routes = () =>
    Object.entries(openApiDocument(app.app).paths).flatMap(([path, item]) =>
      Object.keys(item).map((method) => ({ method, path })),
    );
  const call = ({ method, path }) =>
    app.http[method](path.replace('{id}', own.id).replace('{name}', 'import-employees'));

  beforeAll(async () => {
    app = await startApp({ API_KEYS }, [AdminJobModule]);
    own = (await launch(FIRST).expect(202)).body;
  });

  test('every route but /health needs a known key', async () => {
    const guarded = routes().filter(({ path }) => path !== '/health');
    expect(guarded.length).toBeGreaterThan(14);
    for (const route of guarded) {
      expect([route, (await call(route)).status]).toEqual([route, 401]);
      await call(route).set('Authorization', 'Bearer secret-').expect(401).expect('WWW-Authenticate', 'Bearer');
    }
    await app.http.get('/health').expect(200);
  });

  test('to another user an execution does not exist, on any of its routes', async () => {
    const ofExecution = routes().filter(({ path }) => path.startsWith('/executions/{id}'));
    expect(ofExecution.length).toBeGreaterThan(8);
    for (const route of ofExecution) {
      const { status, body } = await call(route).set(SECOND);
      expect([route, status, body.detail]).toEqual([route, 404, `No execution has the id "${own.id}".`]);
    }
  });

  test.each(['/executions', LAUNCH, '/executions?launchedBy=first'])(
    '%s shows it to its owner and to admins',
    async (path) => {
      const ids = async (caller) => (await app.http.get(path).set(caller).expect(200)).body.items.map(({ id }) => id);
      expect(await ids(FIRST)).toContain(own.id);
      expect(await ids(ADMIN)).toContain(own.id);
      expect(await ids(SECOND)).not.toContain(own.id);
    },
  );

  test("an Idempotency-Key is its caller's own", async () => {
    const [first, second] = [await launch(FIRST, 'k'), await launch(SECOND, 'k')];
    expect([first.body.launchedBy, second.body.launchedBy]).toEqual(['first', 'second']);
    expect((await launch(FIRST, 'k')).body.id).toBe(first.body.id);
  });

  test('a job can require a role', async () => {
    const { body } = await app.http.post('/jobs/for-admins/executions').set(FIRST).expect(403);
    expect(body.detail).toMatch(/role admin/);
    await app.http.post('/jobs/for-admins/executions').set(ADMIN).expect(202);
  });

  test('any Host is served', async () => {
    await app.http.get('/jobs').set(FIRST).set('Host', 'batch.example').expect(200);
  });
});

test('waiting launches are limited for each caller, and one that waits can be stopped', async () => {
  const { http } = await startApp({ API_KEYS, ROLE: 'api', MAX_WAITING_LAUNCHES: '2' });
  const launch = (caller) => http.post(LAUNCH).set(caller).type('csv').send(CSV);
  const { body } = await launch(FIRST).expect(202);
  await launch(FIRST).expect(202);
  await launch(FIRST).expect(429).expect('Retry-After', /\d/);
  await launch(SECOND).expect(202);

  expect((await http.post(`/executions/${body.id}/stop`).set(FIRST).expect(202)).body.status).toBe('STOPPED');
  await launch(FIRST).expect(202);
});

test('the limit on waiting launches holds for launches at the same moment', async () => {
  const { http } = await startApp({ ROLE: 'api', MAX_WAITING_LAUNCHES: '3' });
  const answers = await Promise.all(Array.from({ length: 20 }, () => http.post(LAUNCH).type('csv').send(CSV)));
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(3).fill(202), ...Array(17).fill(429)]);
});

describe('without API keys', () => {
  let app;
  beforeAll(async () => {
    app = await startApp();
  });

  test.each([
    { Origin: 'https://page.example' },
    { Origin: 'null' },
    { Origin: 'http://localhost:1' },
    { Host: 'rebound.example' },
    { Host: '127.0.0.1.rebound.example:3000' },
    { 'Sec-Fetch-Site': 'cross-site' },
  ])('a request with %o is refused', async (headers) => {
    await app.http.post(LAUNCH).set(headers).type('text').send(CSV).expect(403);
    expect(await app.all('/executions')).toEqual([]);
  });

  test("the server's own pages are served", async () => {
    await app.http.get('/jobs').set('Origin', app.url).expect(200);
    await app.http.get('/jobs').set({ Host: 'localhost:8080', Origin: 'http://localhost:8080' }).expect(200);
  });
});
