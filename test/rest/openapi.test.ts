import { join } from 'node:path';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import { build } from 'esbuild';
import { generateSource } from 'oazapfts';
import { beforeAll, expect, test } from 'vitest';
import { startServer } from '../../src/server/server.js';
import { readSettings } from '../../src/server/settings.js';
import { afterFile, temporaryFolder } from '../support/databases.js';
import { employeeRow, employeesCsv } from '../support/employees.js';

const STAFF = employeesCsv(employeeRow('E1'), 'E2,Bo,Oslo,Cook,soon,');

let url;
let document;

beforeAll(async () => {
  const settings = readSettings({ PORT: '0', DATA_DIR: temporaryFolder(), API_KEYS: 'root:admin:root-key' });
  const app = await startServer(settings, { logger: false });
  afterFile(() => app.close());
  url = await app.getUrl();
  document = await (await fetch(`${url}/docs-json`)).json();
});

/** Generates a client from the document, and loads it. */
async function generateClient() {
  const source = await generateSource(structuredClone(document), { optimistic: true });
  const path = join(temporaryFolder(), 'client.mjs');
  const stdin = { contents: source, loader: 'ts', resolveDir: import.meta.dirname };
  await build({ stdin, bundle: true, format: 'esm', outfile: path });
  const client = await import(path);
  client.defaults.baseUrl = url;
  client.defaults.headers = { authorization: 'Bearer root-key' };
  return client;
}

function expectFieldsOf(schemaName, value) {
  const { properties, required } = document.components.schemas[schemaName];
  expect(Object.keys(value).sort(), schemaName).toEqual(Object.keys(properties).sort());
  expect(required.toSorted(), schemaName).toEqual(Object.keys(properties).sort());
}

test("passes Redocly's recommended rules", async () => {
  const config = await createConfig({ extends: ['recommended'] });
  const problems = await lintFromString({ source: JSON.stringify(document), absoluteRef: 'openapi.json', config });
  const found = problems.map(({ severity, ruleId, location }) => `${severity} ${ruleId} ${location[0].pointer}`);
  // A launch form's examples are empty on purpose, or Swagger UI would send made-up values. /health needs no key.
  const intended = /^warn (no-invalid-schema-examples .*multipart.*example|operation-4xx-response .*health.*)$/;
  expect(found.filter((problem) => !intended.test(problem))).toEqual([]);
});

test('a client that is generated from it launches a job, follows it and reads its results', async () => {
  const client = await generateClient();
  const { id } = await client.launchImportEmployees({ file: new File([STAFF], 'staff.csv') });
  const execution = await client.getExecution(id, { prefer: 'wait=60' });
  expect(execution).toMatchObject({ id, status: 'COMPLETED', totals: { written: 1, rejected: 1 } });
  const rejects = await client.listRejects(id, { limit: 1 });
  expect(rejects.items).toMatchObject([{ line: 3, errors: [{ field: 'joiningYear' }] }]);
  expect((await client.listExecutions({ status: 'FAILED' })).items).toEqual([]);

  const schedule = await client.putSchedule('nightly', {
    job: 'export-table',
    cron: '30 2 * * *',
    enabled: false,
    parameters: { table: 'employee' },
  });
  expectFieldsOf('BatchSchedule', schedule);
  expectFieldsOf('BatchExecution', execution);
  expectFieldsOf('BatchStepExecution', execution.steps[0]);
  expectFieldsOf('BatchUpload', execution.uploads[0]);
  expectFieldsOf('BatchTotals', execution.totals);
  expectFieldsOf('BatchRejectPage', rejects);
  expectFieldsOf('BatchReject', rejects.items[0]);
  expectFieldsOf('BatchRejectedRow', rejects.items[0].row);
  expectFieldsOf('BatchJob', await client.getJob('import-employees'));
  expectFieldsOf('BatchCaller', await client.getCaller());
});
