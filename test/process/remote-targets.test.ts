import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { startApp } from '../support/app.js';
import { query, temporaryFolder } from '../support/databases.js';
import { employeeRow, employeeRows, employeesCsv } from '../support/employees.js';
import { startEndpoint } from '../support/http-endpoint.js';
import { mongoApp, newMongoUrl } from '../support/mongo.js';
import { startProcess } from '../support/process.js';
import { describeWith } from '../support/servers.js';
import { filesAt, newSftpTarget } from '../support/sftp.js';

const APP = fileURLToPath(new URL('remote-targets-app.js', import.meta.url));

/** Launches in a process that is killed, looks at the target, and lets another server finish the run. */
async function throughKill(variables, [name, content, parameters], inBetween) {
  const accepting = await startApp({ ...variables, ROLE: 'api' });
  const { id } = await accepting.launch(name, content, parameters, { wait: 0 });
  const settings = { ...variables, DATA_DIR: accepting.dataDir };
  const doomed = await startProcess(settings, APP);
  expect(await doomed.exited).toBe('SIGKILL');
  await inBetween(await accepting.execution(id));
  const successor = await startApp({ ...settings, LEASE_SECONDS: '2' });
  onTestFinished(() => Promise.all([accepting.close(), successor.close()]));
  return { app: successor, execution: await successor.execution(id, 100) };
}

describeWith('TEST_MONGODB_URL', 'killed between the write and the checkpoint', (server) => {
  async function newMongo() {
    const MONGODB_URL = newMongoUrl(server);
    const mongo = await mongoApp(MONGODB_URL);
    onTestFinished(() => mongo.drop());
    return { MONGODB_URL, mongo };
  }

  it('MongoDB holds each record once, and only true duplicates are rejected', async () => {
    const { MONGODB_URL, mongo } = await newMongo();
    const rows = employeeRows(300).flatMap((row, index) =>
      index % 30 === 9 ? [row, employeeRow(index, 'Twin')] : row,
    );
    const launch = ['import-employees-mongo', employeesCsv(...rows), { partitions: 2, chunkSize: 40 }];
    const { app, execution } = await throughKill(
      { MONGODB_URL, KILL_AFTER: 'bulkWrite 4' },
      launch,
      async ({ totals }) => {
        expect(await mongo.collection('employees').countDocuments()).toBeGreaterThan(totals.written);
      },
    );
    expect(execution).toMatchObject({ status: 'COMPLETED', totals: { records: 310, written: 300, rejected: 10 } });
    expect(await mongo.collection('employees').countDocuments()).toBe(300);
    expect(await app.all(`/executions/${execution.id}/rejects`)).toMatchObject(
      Array(10).fill({ raw: expect.stringContaining('Twin') }),
    );
  });

  it('HTTP gets each order at least once, a repeated one under the same key', async () => {
    const { MONGODB_URL, mongo } = await newMongo();
    await mongo.collection('orders').insertMany(Array.from({ length: 50 }, (_, n) => ({ n, sent: false })));
    const shop = await startEndpoint();
    onTestFinished(shop.close);
    const variables = {
      MONGODB_URL,
      HTTP_ENDPOINTS: JSON.stringify({ shop: { url: shop.url } }),
      KILL_AFTER: 'bulkWrite 2',
    };
    const launch = ['upload-orders', undefined, { endpoint: 'shop', chunkSize: 10 }];
    const { execution } = await throughKill(variables, launch, ({ totals }) => {
      expect([shop.requests.length, totals.written]).toEqual([20, 10]);
    });
    expect(execution).toMatchObject({ status: 'COMPLETED', totals: { records: 50, written: 50 } });
    const distinct = (of) => new Set(shop.requests.map(of)).size;
    expect(shop.requests).toHaveLength(60);
    expect([({ key }) => key, ({ body }) => body.n, ({ key, body }) => key + body.n].map(distinct)).toEqual([
      50, 50, 50,
    ]);
    expect(await mongo.collection('orders').countDocuments({ sent: true })).toBe(50);
  });
});

describeWith('TEST_SFTP_URL', 'SFTP, killed between the write and the checkpoint', (server) => {
  it.each([
    ['an upload', 'fastPut 3', []],
    ['a rename', 'posixRename 3', ['north.csv']],
  ])('sends each file once to partners who collect them: after %s', async (_, KILL_AFTER, collectedByTax) => {
    const folder = temporaryFolder();
    const targets = { bank: newSftpTarget(server, folder), tax: newSftpTarget(server, folder) };
    const DATABASE_URL = `sqlite:${folder}/jobs.db`;
    await query(
      DATABASE_URL,
      'CREATE TABLE sale (region text PRIMARY KEY)',
      "INSERT INTO sale VALUES ('north'), ('south')",
    );
    const collect = (target) => {
      const files = Object.entries(filesAt(target)).filter(([name]) => !name.startsWith('.'));
      for (const [name, content] of files) {
        expect(content.trim().split(/\s+/)).toEqual(['region', name.slice(0, -4)]);
        rmSync(join(target.directory, name));
      }
      return files.map(([name]) => name);
    };
    const both = ['north.csv', 'south.csv'];
    const launch = ['export-table', undefined, { table: 'sale', splitBy: 'region', deliverTo: ['bank', 'tax'] }];
    const { execution } = await throughKill(
      { DATABASE_URL, SFTP_TARGETS: JSON.stringify(targets), KILL_AFTER },
      launch,
      () => {
        expect([collect(targets.bank), collect(targets.tax)]).toEqual([both, collectedByTax]);
      },
    );
    expect(execution.status).toBe('COMPLETED');
    expect([...collectedByTax, ...collect(targets.tax)]).toEqual(both);
    expect([filesAt(targets.bank), filesAt(targets.tax)]).toEqual([{}, {}]);
  });
});
