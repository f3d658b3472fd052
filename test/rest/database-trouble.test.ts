import { randomBytes } from 'node:crypto';
import { Logger } from '@nestjs/common';
import { expect, test, vi } from 'vitest';
import { Database } from '../../src/database/database.js';
import { startApp } from '../support/app.js';
import { afterFile, describeEachServerDatabase, query, serverDatabases } from '../support/databases.js';
import { startRelay } from '../support/relay.js';
import { describeWith } from '../support/servers.js';

const CSV = 'id,name,city,designation,joiningYear,terminationYear\nE1,Ada,London,Clerk,1990,\n';
const warnings = vi.spyOn(Logger.prototype, 'warn');
const logged = () => warnings.mock.calls.map(([text]) => text).join('\n');
const post = (app) => app.http.post('/jobs/import-employees/executions').attach('file', Buffer.from(CSV), 'staff.csv');
const isCommit = (piece) => piece.includes('COMMIT') && !piece.includes('READ');

async function expectHealth(app, status, body) {
  const ask = async () => expect(await app.http.get('/health')).toMatchObject({ status, body });
  await vi.waitFor(ask, { timeout: 60_000, interval: 100 });
}

async function startBehindRelay(url, variables = {}) {
  const relay = await startRelay(url);
  afterFile(relay.close);
  const DATABASE_URL = Object.assign(new URL(url), { port: relay.port }).href;
  return { relay, app: await startApp({ DATABASE_URL, LEASE_SECONDS: '2', ...variables }) };
}

test('without keys, the start warns and a forwarded request is refused', async () => {
  const app = await startApp({ DATABASE_POOL_SIZE: '2' });
  expect(logged()).toContain('The routes have no API keys');
  await app.http.get('/jobs').expect(200);
  for (const header of ['Forwarded', 'X-Forwarded-For', 'X-Forwarded-Host', 'X-Forwarded-Proto', 'X-Real-IP', 'Via']) {
    const { body } = await app.http.get('/jobs').set(header, '127.0.0.1').expect(403);
    expect(body.detail).toContain(`forwarded by a proxy: it has the header ${header.toLowerCase()}`);
  }
  await app.close();
});

test('/health fails while the search for work does', async () => {
  const app = await startApp();
  const { dataSource } = app.app.get(Database);
  await dataSource.query('ALTER TABLE chunkwise_work RENAME TO away');
  await expectHealth(app, 503, { detail: expect.stringContaining('The search for work fails') });
  await dataSource.query('ALTER TABLE away RENAME TO chunkwise_work');
  await expectHealth(app, 200, { status: 'ok' });
  await app.close();
});

describeEachServerDatabase('a database in trouble', ({ kind, create }) => {
  test.concurrent('allows three connections, and each launch gets its id and runs once', async () => {
    const url = await create();
    const [user, name] = [`few_${randomBytes(6).toString('hex')}`, new URL(url).pathname.slice(1)];
    if (kind === 'postgres') {
      await query(url, `CREATE USER ${user} CONNECTION LIMIT 3`, `GRANT ALL ON SCHEMA public TO ${user}`);
      afterFile(() => query(url, `DROP OWNED BY ${user}`, `DROP USER ${user}`));
    } else {
      await query(url, `CREATE USER ${user} WITH MAX_USER_CONNECTIONS 3`, `GRANT ALL ON ${name}.* TO ${user}`);
      afterFile(() => query(url, `DROP USER ${user}`));
    }
    const app = await startApp({ DATABASE_URL: Object.assign(new URL(url), { username: user }).href });
    const ended = await Promise.all(Array.from({ length: 6 }, () => app.launch('import-employees', CSV)));
    expect(ended.map(({ status }) => status)).toEqual(Array(6).fill('COMPLETED'));
    expect(await query(url, 'SELECT id FROM employee')).toHaveLength(6);
    expect(logged()).toContain(`${name}: Statements wait for a connection`);
    await app.close();
  });

  test.concurrent('falls silent: /health says so, and a later launch runs in a pool of two', async () => {
    const { app, relay } = await startBehindRelay(await create(), { DATABASE_POOL_SIZE: '2' });
    relay.onRequest = () => 'hold';
    await expectHealth(app, 503, { detail: 'The database cannot be reached just now.' });
    relay.silenceAll();
    relay.onRequest = undefined;
    await expectHealth(app, 200, { status: 'ok' });
    expect(app.app.get(Database).dataSource.options.poolSize).toBe(2);
    expect((await app.launch('import-employees', CSV)).status).toBe('COMPLETED');
    await app.close();
  });

  test.concurrent("loses a launch's commit or its response, and the launch is answered with its id", async () => {
    const url = await create();
    const { app, relay } = await startBehindRelay(url, { ROLE: 'api' });
    const ids = [];
    const launchWith = async (onCommit, status = 202) => {
      relay.onRequest = (piece, link) => {
        link.isLaunch ||= /INSERT INTO .chunkwise_job_execution/.test(piece);
        if (!link.isLaunch || !isCommit(piece)) return undefined;
        relay.onRequest = undefined;
        return onCommit(link);
      };
      const { headers } = await post(app).expect(status);
      ids.push({ id: headers.location.split('/').at(-1) });
      relay.onRequest = relay.onAnswer = undefined;
    };
    // The commit never arrives, and the server keeps the transaction open.
    await launchWith((link) => ((link.isSilent = true), 'cut'));
    await launchWith(() => relay.silenceAll());
    // The commit is confirmed, and then nothing can be read.
    await launchWith(() => void (relay.onRequest = () => 'cut'));
    await expectHealth(app, 200, { status: 'ok' });
    await launchWith(() => void (relay.onAnswer = () => 'cut'), 503);
    expect(await query(url, 'SELECT id FROM chunkwise_job_execution ORDER BY id')).toEqual(ids);
    await app.close();
  });
});

describeWith('TEST_REDIS_URL', '/health with a queue in Redis', (url) => {
  test('is degraded while the queue is down', async () => {
    const relay = await startRelay(url);
    afterFile(relay.close);
    const app = await startApp({ QUEUE_URL: `redis://127.0.0.1:${relay.port}`, ROLE: 'api', LEASE_SECONDS: '2' });
    await expectHealth(app, 200, { status: 'ok' });
    relay.onRequest = () => 'cut';
    await expectHealth(app, 200, { status: 'degraded', detail: expect.stringContaining('The queue is down') });
    relay.onRequest = undefined;
    await expectHealth(app, 200, { status: 'ok' });
    await app.close();
  });
});

describeWith('TEST_POSTGRES_URL', '/health with a queue in PostgreSQL', (serverUrl) => {
  describeWith('TEST_PGBOUNCER_URL', 'behind PgBouncer', (poolerUrl) => {
    test('is degraded, the log says why, and work still runs', async () => {
      const url = await serverDatabases('postgres', serverUrl).create();
      const pooled = Object.assign(new URL(url), { port: new URL(poolerUrl).port }).href;
      const app = await startApp({ DATABASE_URL: pooled, QUEUE_URL: pooled });
      expect((await app.http.get('/health').expect(200)).body.status).toBe('degraded');
      expect((await app.launch('import-employees', CSV)).status).toBe('COMPLETED');
      expect(logged()).toContain('not through a pooler such as PgBouncer');
      await app.close();
    });
  });
});
