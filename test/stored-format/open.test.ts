import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as xlsx from '@e965/xlsx';
import mysql from 'mysql2/promise';
import { DataSource } from 'typeorm';
import { beforeAll, describe, expect, test } from 'vitest';
import * as chunkwise from '../../src/index.js';
import { startApp } from '../support/app.js';
import { afterFile, describeEachServerDatabase, query, temporaryFolder } from '../support/databases.js';
import { startEndpoint } from '../support/http-endpoint.js';
import { createPriceTable, DROPPED, LAUNCHES, optionsFor, parentModule, start } from './launches.js';

const SUFFIXES = { sqlite: '', postgres: '-postgres', mysql: '-mariadb' };
const nine = (item) => Array.from({ length: 9 }, (_, index) => item(index + 1));
/** What an unbroken run of 0.1 gave, where that of a later version differs. A run ends by the rules that it began with. */
const RESULTS_OF_V1 = {
  killedTable: { rows: nine((n) => ({ sku: `k${n}`, note: null })) },
  killedExport: { contents: [`sku,amount,note\n${nine((n) => `k${n},${n}.5,\n`).join('')}`] },
  killedWorkbook: { contents: [[nine((n) => ({ sku: `k${n}`, amount: `${n}.5`, note: '' }))]] },
};
const versions = readdirSync(import.meta.dirname).filter((name) => /^v\d+$/.test(name));

// SQLite's file lies in the data folder, so it needs no address.
describe('stored data on SQLite', () => openEachVersion({ kind: 'sqlite', create: async () => undefined }));
describeEachServerDatabase('stored data', openEachVersion);

function openEachVersion({ kind, create }) {
  const imports = [parentModule(chunkwise)];
  const unbrokenIds = {};
  let unbroken;

  beforeAll(async () => {
    unbroken = await startApp({ DATABASE_URL: await create() }, imports);
    await createPriceTable(unbroken.app.get(DataSource));
  });

  /** Runs an entry with no crash and no failure, once for all versions. */
  async function runUnbroken(name) {
    const entry = LAUNCHES[name];
    const request = entry.left === 'FAILED' ? withoutFailure(entry.request) : entry.request;
    unbrokenIds[name] ??= (await start(chunkwise, unbroken.app, { ...entry, request }, unbrokenIds)).id;
    await endOf(unbroken, unbrokenIds[name]);
  }

  describe.each(versions)('that %s wrote', (version) => {
    const folder = join(import.meta.dirname, `${version}${SUFFIXES[kind]}`);
    const ids = JSON.parse(readFileSync(join(folder, 'executions.json'), 'utf8'));
    const finalIds = { ...ids };
    const found = {};
    const contexts = {};
    const openedAt = new Date().toISOString();
    let app;
    let endpoint;

    beforeAll(async () => {
      const settings = { DATA_DIR: temporaryFolder(), DATABASE_URL: await create() };
      cpSync(folder, settings.DATA_DIR, { recursive: true });
      if (settings.DATABASE_URL)
        await restore(settings.DATABASE_URL, readFileSync(join(folder, 'database.sql'), 'utf8'));
      const looking = await startApp({ ...settings, ROLE: 'api' }, imports);
      for (const name of Object.keys(ids)) found[name] = await summaryOf(looking, ids[name]);
      await looking.close();

      const inbox = temporaryFolder();
      if (version !== 'v1') writeFileSync(join(inbox, DROPPED.name), DROPPED.content);
      endpoint = await startEndpoint();
      afterFile(endpoint.close);
      const { inboxes, httpEndpoints, notify } = optionsFor(inbox, endpoint.url);
      const [INBOXES, HTTP_ENDPOINTS, NOTIFY] = [inboxes, httpEndpoints, notify].map((value) => JSON.stringify(value));
      app = await startApp({ ...settings, INBOXES, HTTP_ENDPOINTS, NOTIFY }, imports);
      app.app.get(chunkwise.JobEvents).onEnded(({ id }, context) => {
        contexts[id] = context;
      });

      // Later entries change what earlier ones show, so all end before any is compared.
      for (const name of Object.keys(ids)) {
        const { left } = LAUNCHES[name];
        if (left === 'FAILED' || left === 'STOPPED') {
          const restart = app.http.post(`/executions/${ids[name]}/restart`).send({ parameters: { skipLimit: 100 } });
          finalIds[name] = (await restart.expect(202)).body.id;
        }
        await Promise.all([endOf(app, finalIds[name]), runUnbroken(name)]);
      }
    });

    test.each(Object.keys(ids))('%s ends as an unbroken run does', async (name) => {
      const { left, records = 9 } = LAUNCHES[name];
      expect(found[name].status).toBe(left);
      if (left !== 'STARTING') expect(found[name].totals.records).toBeGreaterThanOrEqual(Math.min(4, records));
      if (left !== 'COMPLETED') expect(found[name].totals.records).toBeLessThan(records);

      const results = await resultsOf(app, finalIds[name]);
      const differences = version === 'v1' ? RESULTS_OF_V1[name] : {};
      expect(results).toEqual({ ...(await resultsOf(unbroken, unbrokenIds[name])), ...differences });
      expect(results).toMatchObject({ status: 'COMPLETED', totals: { records } });
    });

    test('still knows its idempotency keys and its schedule', async () => {
      const { job, request } = LAUNCHES.completed;
      const again = await app.app.get(chunkwise.JobLauncher).launch(job, { ...request, idempotencyKey: 'completed' });
      expect(again.id).toBe(ids.completed);
      expect(await app.all('/schedules')).toMatchObject([
        { name: 'nightly', cron: '0 3 * * *', timeZone: 'Europe/Lisbon' },
      ]);
    });

    if (version === 'v1') return;

    test('still has the log of a failed run', async () => {
      expect(await app.all(`/executions/${ids.failed}/logs`)).toContainEqual(
        expect.objectContaining({ level: 'error', message: expect.stringContaining('skip limit') }),
      );
    });

    test('gives a restart the context of its launch', () => {
      expect(contexts[finalIds.failed]).toEqual({ tenant: 'north' });
    });

    test('delivers the notification that was pending', async () => {
      await expect
        .poll(() => endpoint.requests.map(({ body }) => body), { timeout: 30_000 })
        .toMatchObject([{ type: 'execution.stopped', execution: { id: ids.stopped } }]);
    });

    test('does not launch the file in its inbox again', async () => {
      const inbox = async () => (await app.all('/inboxes'))[0];
      const isPolled = async () => (await inbox()).lastPolledAt > openedAt;
      await expect.poll(isPolled, { timeout: 30_000 }).toBe(true);
      expect(await inbox()).toMatchObject({ lastFile: DROPPED.name, waiting: 0, failing: false });
      expect((await app.all('/executions')).filter(({ launchedBy }) => launchedBy === 'inbox:drop')).toHaveLength(1);
    });
  });
}

const endOf = (server, id) => server.app.get(chunkwise.JobOperator).wait(id, { seconds: 60 });
const withoutFailure = (request) => ({ ...request, parameters: { ...request.parameters, skipLimit: 100 } });

async function restore(url: string, dump: string) {
  if (!url.startsWith('mysql:')) return query(url, dump);
  const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
  await connection.query(dump).finally(() => connection.end());
}

/** An execution. A parent has no records, so all but its status is that of its child's latest execution. */
async function summaryOf(server, id) {
  const operator = server.app.get(chunkwise.JobOperator);
  const execution = await operator.get(id);
  if (execution.jobName !== 'parent') return execution;
  const all = (await operator.list({ limit: 100 })).items;
  // The list has the newest first, and a child is the next launch after its parent.
  const instanceIds = all.map(({ instanceId }) => instanceId).reverse();
  const childInstanceId = instanceIds[instanceIds.indexOf(execution.instanceId) + 1];
  return { ...all.find(({ instanceId }) => instanceId === childInstanceId), status: execution.status };
}

async function resultsOf(server, launchId) {
  const operator = server.app.get(chunkwise.JobOperator);
  const { id, status, totals, jobName, parameters } = await summaryOf(server, launchId);
  const rowsOfTable = () => server.app.get(DataSource).query(`SELECT * FROM ${parameters.table} ORDER BY sku`);
  const [rejects, files] = [await operator.rejects(id), await operator.files(id)];
  return {
    status,
    totals,
    items: (await operator.items(id)).items,
    rejects: rejects.items.map((reject) => ({ ...reject, correctedBy: Boolean(reject.correctedBy) })),
    fileNames: files.items.map(({ name }) => name),
    contents: files.items.map(contentOf),
    rows: jobName === 'import-table' ? await rowsOfTable() : [],
  };
}

function contentOf({ name, path }) {
  if (!name.endsWith('.xlsx')) return readFileSync(path, 'utf8');
  return Object.values(xlsx.read(readFileSync(path)).Sheets).map((sheet) => xlsx.utils.sheet_to_json(sheet));
}
