import { beforeAll, expect, test } from 'vitest';
import { range } from '../sql/support.js';
import { startApp } from '../support/app.js';

let app;

beforeAll(async () => {
  app = await startApp();
});

test.each([
  ['more than 100000 values', JSON.stringify(range(100_001))],
  ['more than 2000 keys', JSON.stringify(Object.fromEntries(range(2001).map((key) => [key, 1])))],
  ['more than 100 deep', '['.repeat(100_000) + ']'.repeat(100_000)],
])('parameters with %s are refused, for jobs with and without a file', async (problem, value) => {
  for (const job of ['export-table', 'import-table']) {
    const { status, body } = await app.http
      .post(`/jobs/${job}/executions`)
      .type('json')
      .send(`{"parameters": {"table": ${value}}}`);
    expect([status, body.detail]).toEqual([413, expect.stringContaining(problem)]);
  }
});
