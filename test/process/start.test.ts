import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/databases.js';
import { MAIN, startProcess } from '../support/process.js';

const run = (script, cwd) => promisify(execFile)(process.execPath, [script], { cwd, env: {} });

test('a wrong setting in .env stops the start and is named', async () => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, '.env'), 'JOB_CONCURRENCY=lots\n');
  await expect(run(MAIN, cwd)).rejects.toMatchObject({ code: 1, stderr: expect.stringContaining('JOB_CONCURRENCY') });
});

test('a port that is taken stops the start', async () => {
  const { url } = await startProcess();
  await expect(startProcess({ PORT: new URL(url).port })).rejects.toThrow(/ended with 1.*EADDRINUSE/s);
});

test('the demo shows totals and rejects, and exits by itself', async () => {
  const { stdout } = await run(join(MAIN, '../demo/demo.js'), temporaryFolder());
  expect(stdout).toContain('8 would load, 4 would not, because');
  expect(stdout).toContain('12 records: 8 written, 4 rejected');
  expect(stdout).toMatch(/Rejected line 4: E003.*\n +joiningYear: "soon" is not a whole number/);
  expect(stdout).toContain('curl -F file=@samples/employees.csv');
});
