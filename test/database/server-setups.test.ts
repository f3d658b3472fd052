import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { DataSource } from 'typeorm';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { csvReader } from '../../src/files.js';
import { job, RecordError, TransientError } from '../../src/index.js';
import { tableWriter } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import {
  afterFile,
  describeEachServerDatabase,
  query,
  serverDatabases,
  sqliteDatabases,
} from '../support/databases.js';
import { describeWith } from '../support/servers.js';

const randomName = () => `chunkwise_test_${randomBytes(6).toString('hex')}`;
const loadInto = (options) =>
  job('load', { files: { file: 'one' } }).step('load', (step) =>
    step
      .read(({ files }) => csvReader(files.file))
      .write(() => tableWriter('t', options))
      .skip({ on: [RecordError], limit: 10 }),
  );

test("SQLite syncs each commit past the drive's cache", async () => {
  const { dataSource } = await Database.open(new DataSource(connectionOptions(await sqliteDatabases.create())));
  onTestFinished(() => dataSource.destroy());
  const settings = await dataSource.transaction(async (manager) => [
    ...(await manager.query('PRAGMA synchronous')),
    ...(await manager.query('PRAGMA fullfsync')),
  ]);
  expect(settings).toEqual([{ synchronous: 2 }, { fullfsync: 1 }]);
});

describeEachServerDatabase('a target whose user may write only its own table', ({ kind, create }) => {
  test('names the grants for chunkwise_commit, and works once they are given', async () => {
    const [url, user] = [await create(), randomName()];
    await query(
      url,
      'CREATE TABLE t (n integer, text varchar(9))',
      `CREATE USER ${user}`,
      `GRANT SELECT, INSERT ON t TO ${user}`,
    );
    afterFile(() => query(url, ...(kind === 'postgres' ? [`DROP OWNED BY ${user}`] : []), `DROP USER ${user}`));
    const target = Object.assign(new URL(url), { username: user }).href;
    const app = await startJobs([loadInto({ dataSource: 'target' })], { dataSources: { target } });
    const run = () => app.run('load', { files: { file: { name: 'a.csv', content: 'n,text\n1,a\n' } } });

    const [, createTable, grant] = /administrator run: (.*); (GRANT .*);/.exec((await run()).exitDescription);
    await query(url, createTable);
    expect((await run()).exitDescription).toContain(grant);
    await query(url, `GRANT SELECT ON chunkwise_commit TO ${user}`);
    expect((await run()).exitDescription).toContain(grant);
    await query(url, grant.replace('<user>', user));
    expect((await run()).status).toBe('COMPLETED');
    await app.close();
  });
});

describeWith('TEST_POSTGRES_URL', 'PostgreSQL', (serverUrl) => {
  async function open() {
    const url = await serverDatabases('postgres', serverUrl).create();
    const database = await Database.open(new DataSource(connectionOptions(url)));
    afterFile(() => database.dataSource.destroy());
    return database;
  }

  test('in LATIN1 keeps any text of rejects, names, contexts and failures', async () => {
    const name = randomName();
    await query(serverUrl, `CREATE DATABASE ${name} ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0`);
    afterFile(() => query(serverUrl, `DROP DATABASE ${name} WITH (FORCE)`));
    const url = Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
    await query(url, 'CREATE TABLE t (n integer, text text)');
    const TEXT = 'é 😀 € \\u{41} \\u0041';
    const caller = { name: TEXT, role: 'user' };
    for (const options of [{}, { dataSource: 'target' }]) {
      const load = loadInto(options)
        .step('note', (step) => step.tasklet((run) => void (run.jobContext[TEXT] = TEXT)))
        .step('fail', (step) => step.tasklet((run) => Promise.reject(new Error(run.jobContext[TEXT]))));
      const app = await startJobs([load], { databaseUrl: url, dataSources: { target: url } });
      const file = { name: '😀.csv', content: `n,text\n1,é\n2,${TEXT}\n😀,a\n` };
      const { id, ...ended } = await app.run('load', { files: { file }, caller });
      expect(ended).toMatchObject({ exitDescription: TEXT, launchedBy: TEXT, totals: { written: 1, rejected: 2 } });
      const { items } = await app.operator.rejects(id, { file: file.name });
      expect(items.map(({ raw }) => raw).sort()).toEqual([`2,${TEXT}`, '😀,a']);
      expect(items.map((reject) => reject.file)).toEqual([file.name, file.name]);
      expect((await app.operator.list({ launchedBy: TEXT })).items[0].id).toBe(id);
      expect((await app.restart(id)).exitDescription).toBe(TEXT);
      await app.close();
    }
  });

  test("'s transaction_timeout counts as a lost connection", async () => {
    const database = await open();
    // Servers before version 17 lack the setting, so its error is raised by hand.
    const raise = `DO $$ BEGIN RAISE 'terminating connection due to transaction timeout' USING ERRCODE = '25P04'; END $$`;
    await expect(database.write((manager) => manager.query(raise))).rejects.toThrow(TransientError);
  });

  test('evicts an owner whose application_name was overwritten, and no other', async () => {
    const database = await open();
    const [tag, otherTag] = [randomName(), randomName()];
    const outlast = (evictedTag) =>
      database.write(async (manager) => {
        await manager.query(`SET application_name = '00-trace-span-01'`);
        await database.dialect.evict(database.dataSource, evictedTag);
        await manager.query('SELECT pg_sleep(0.2)');
      }, tag);
    await outlast(otherTag);
    await expect(outlast(tag)).rejects.toThrow(TransientError);
  });

  test('tells a wrapper of its driver when a COPY ends, as tracing needs', async () => {
    const url = await serverDatabases('postgres', serverUrl).create();
    await query(url, 'CREATE TABLE t (n integer PRIMARY KEY, text text)');
    const { prototype } = createRequire(import.meta.url)('pg').Client;
    const original = prototype.query;
    const spans = [];
    const spy = vi.spyOn(prototype, 'query').mockImplementation(function (config, ...rest) {
      if (!config.text?.includes('COPY')) return original.call(this, config, ...rest);
      const span = { status: 'open' };
      spans.push(span);
      return original.call(this, { ...config }, (error) => {
        span.status = error ? 'error' : 'ok';
        rest.at(-1)(error);
      });
    });
    onTestFinished(() => spy.mockRestore());
    const app = await startJobs([loadInto({})], { databaseUrl: url });
    await app.run('load', { files: { file: { name: 'a.csv', content: 'n,text\n1,a\n1,b\n' } } });
    expect(new Set(spans.map(({ status }) => status))).toEqual(new Set(['ok', 'error']));
    await app.close();
  });
});
