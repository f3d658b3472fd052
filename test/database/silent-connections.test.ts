import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { expect, test, vi } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { supervisePool } from '../../src/database/supervise-pool.js';
import { job, TransientError } from '../../src/index.js';
import { tableWriter } from '../../src/sql.js';
import { startJobs } from '../support/app.js';
import { afterFile, describeEachServerDatabase, query, serverDatabases } from '../support/databases.js';
import { startRelay } from '../support/relay.js';
import { describeWith } from '../support/servers.js';

const LEASE_MS = 900;
const warnings = vi.spyOn(Logger.prototype, 'warn');
const warningsAbout = (url) =>
  warnings.mock.calls.map(([text]) => text).filter((text) => text.includes(new URL(url).pathname.slice(1)));

async function behindRelay(directUrl, serverUrl = directUrl) {
  await query(directUrl, 'CREATE TABLE t (n integer PRIMARY KEY)');
  const relay = await startRelay(serverUrl);
  afterFile(relay.close);
  return { relay, directUrl, url: Object.assign(new URL(directUrl), { port: relay.port }).href };
}

async function open(url) {
  const dataSource = new DataSource(connectionOptions(url));
  supervisePool(dataSource, LEASE_MS);
  const database = await Database.open(dataSource);
  afterFile(() => database.dataSource.destroy());
  return database;
}

function suite(kind, create) {
  const pause = (seconds) => (kind === 'postgres' ? `SELECT pg_sleep(${seconds})` : `SELECT SLEEP(${seconds})`);

  test.concurrent.for(['repository', 'target'])('a run goes on when its %s falls silent mid-chunk', async (silent) => {
    const [repository, target] = [await create(), await create()];
    const { relay, directUrl } = silent === 'target' ? target : repository;
    const rows = Array.from({ length: 30 }, (_, n) => ({ n }));
    const load = job('load').step('load', (step) =>
      step
        .read(() => rows)
        .write(() => tableWriter('t', silent === 'target' ? { dataSource: 'target' } : {}))
        .chunk({ size: 10 }),
    );
    const app = await startJobs([load], {
      databaseUrl: repository.url,
      dataSources: { target: target.url },
      leaseSeconds: 3,
    });
    let chunks = 0;
    // The second chunk's rows arrive and are locked, and nothing is heard of them.
    relay.onRequest = (piece) => {
      if (/(COPY|INSERT INTO) \S*["`]t["`]/.test(piece) && ++chunks === 2) relay.silenceAll();
    };
    expect(await app.run('load')).toMatchObject({ status: 'COMPLETED', totals: { written: 30, rejected: 0 } });
    expect(await query(directUrl, 'SELECT n FROM t ORDER BY n')).toEqual(rows);
    expect(warningsAbout(directUrl).join()).toContain('A connection is given up: it has been silent');
    await app.close();
  });

  test.concurrent('a long statement, a wait for a lock and a resting transaction are left alone', async () => {
    const { url } = await create();
    const database = await open(url);
    await database.dataSource.query('INSERT INTO t VALUES (1)');
    let waiter;
    await database.write(async (manager) => {
      await manager.query('UPDATE t SET n = n + 1');
      waiter = database.write((other) => other.query('UPDATE t SET n = n + 1'));
      await manager.query(pause(1.5));
      await sleep(1000);
    });
    await waiter;
    expect(await database.dataSource.query('SELECT n FROM t')).toEqual([{ n: 3 }]);
    expect(warningsAbout(url)).toEqual([]);
  });

  test.concurrent('a transaction whose connection was reset on this side alone does not keep its locks', async () => {
    const { url, relay } = await create();
    const database = await open(url);
    const insert = (manager) => manager.query('INSERT INTO t VALUES (1)');
    const lost = database.write(async (manager) => {
      await insert(manager);
      relay.onRequest = (_, link) => {
        relay.onRequest = undefined;
        link.isSilent = true;
        return 'cut';
      };
    }, `reset ${relay.port}`);
    await expect(lost).rejects.toThrow(TransientError);
    await database.write(insert);
    expect(await database.dataSource.query('SELECT n FROM t')).toEqual([{ n: 1 }]);
  });

  test.concurrent('a long statement whose response never comes is given up', async () => {
    const { url, relay } = await create();
    const database = await open(url);
    relay.onRequest = () => {
      relay.silenceAll();
      relay.onRequest = undefined;
    };
    await expect(database.use((manager) => manager.query(pause(1)))).rejects.toThrow(TransientError);
    expect(warningsAbout(url).join()).toContain('the server is not working on its statement');
    expect(await database.dataSource.query('SELECT n FROM t')).toEqual([]);
  });
}

describeEachServerDatabase('silent connections', ({ kind, create }) => {
  suite(kind, async () => behindRelay(await create()));

  test.concurrent('a statement is given up when the server cannot be asked either', async () => {
    const { url, relay } = await behindRelay(await create());
    const database = await open(url);
    relay.silenceAll();
    relay.onRequest = relay.onAnswer = () => 'cut';
    await expect(database.use((manager) => manager.query('SELECT 1'))).rejects.toThrow(TransientError);
    expect(warningsAbout(url).join()).toContain('the server cannot be asked about it');
  });

  test.concurrent('a cursor may rest for any time', async () => {
    const url = await create();
    const database = await open(url);
    const numbers = kind === 'postgres' ? 'generate_series(1, 50000) seq' : 'seq_1_to_50000';
    const cursor = await database.dialect.reader.openCursor(database.dataSource, [
      `SELECT seq, md5(concat(seq)) FROM ${numbers}`,
    ]);
    let count = (await cursor.fetch(1)).rows.length;
    await sleep(LEASE_MS * 2);
    for (let page; page?.rows.length !== 0; count += page.rows.length) page = await cursor.fetch(10_000);
    await cursor.close();
    expect(count).toBe(50_000);
  });
});

describeWith('TEST_POSTGRES_URL', 'silent connections', (serverUrl) => {
  describeWith('TEST_PGBOUNCER_URL', 'through PgBouncer', (poolerUrl) => {
    suite('postgres', async () => behindRelay(await serverDatabases('postgres', serverUrl).create(), poolerUrl));
  });
});
