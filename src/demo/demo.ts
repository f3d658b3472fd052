import 'reflect-metadata';
import { readFile } from 'node:fs/promises';
import type { Page } from '../core/definition.js';
import { describeFieldErrors } from '../core/errors.js';
import type { RejectedRecord } from '../core/store.js';
import type { Execution } from '../repository/execution-types.js';
import type { RejectCause } from '../repository/reject-causes.js';
import { startServer } from '../server/server.js';
import { readSettings } from '../server/settings.js';

const SAMPLE = 'samples/employees.csv';
const GENERATED_ROWS = 200_000;
const CHECK = '/jobs/import-employees/checks';
const LAUNCH = '/jobs/import-employees/executions';

// Of the user's settings only the data folder counts, so that `npm start` then shows these executions.
const app = await startServer(readSettings({ PORT: '0', DATA_DIR: process.env.DATA_DIR }), { logger: false });
const server = await app.getUrl();
try {
  console.log(`Chunkwise is up at ${server}, on SQLite.`);
  const check = await checkFile(SAMPLE, await readFile(new URL(`../../${SAMPLE}`, import.meta.url), 'utf8'));
  const { id } = await load('Loading the checked file', `/executions/${check.id}/launch`);
  await load(`Uploaded ${GENERATED_ROWS.toLocaleString('en')} generated rows`, LAUNCH, formWith(generateEmployees()));
  console.log(`
The demo's server has stopped. To go on, run "npm start", and then:

  curl -F file=@${SAMPLE} -H 'Prefer: wait=30' http://127.0.0.1:3000${LAUNCH}

  Dashboard     http://127.0.0.1:3000/
  Swagger UI    http://127.0.0.1:3000/docs
  Items above   http://127.0.0.1:3000/executions/${id}/items
  Rejects       http://127.0.0.1:3000/executions/${id}/rejects`);
} finally {
  await app.close();
}

async function checkFile(title: string, content: string): Promise<Execution> {
  const check = await call<Execution>(CHECK, {
    method: 'POST',
    body: formWith(content),
    headers: { Prefer: 'wait=60' },
  });
  if (check.status !== 'COMPLETED') {
    throw new Error(`The check did not complete. ${check.exitDescription}`);
  }
  console.log(`\nChecked ${title}, and changed nothing: execution ${check.id}`);
  console.log(`  ${check.totals.written} would load, ${check.totals.rejected} would not, because:`);
  const causes = await call<Page<RejectCause>>(`/executions/${check.id}/rejects/summary`);
  for (const cause of causes.items) {
    console.log(`  ${String(cause.count).padStart(3)} × ${describeFieldErrors([cause])}`);
  }
  return check;
}

function formWith(content: string): FormData {
  const form = new FormData();
  form.set('file', new Blob([content]), 'employees.csv');
  return form;
}

async function load(title: string, path: string, body?: FormData): Promise<Execution> {
  let execution = await call<Execution>(path, { method: 'POST', body });
  console.log(`\n${title}: execution ${execution.id}`);
  do {
    execution = await call<Execution>(`/executions/${execution.id}`, { headers: { Prefer: 'wait=0.4' } });
    const { status, progress, totals } = execution;
    const percent = `${Math.floor((progress ?? 0) * 100)}%`.padStart(4);
    const counts = `${totals.records} records: ${totals.written} written, ${totals.rejected} rejected`;
    console.log(`  ${status.padEnd(9)} ${percent}  ${counts}`);
  } while (execution.endedAt === null);
  if (execution.status !== 'COMPLETED') {
    throw new Error(`The import did not complete. ${execution.exitDescription}`);
  }

  const rejects = await call<Page<RejectedRecord>>(`/executions/${execution.id}/rejects`);
  for (const { line, raw, errors } of rejects.items) {
    console.log(`  Rejected line ${line}: ${raw}\n    ${describeFieldErrors(errors)}`);
  }
  return execution;
}

async function call<Body>(path: string, init?: RequestInit): Promise<Body> {
  const response = await fetch(server + path, init);
  if (!response.ok) {
    throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
  }
  return (await response.json()) as Body;
}

function generateEmployees(): string {
  const row = (_: unknown, n: number) =>
    `G${n},Employee ${n},Lisbon,Engineer,${1990 + (n % 30)},${n % 3 ? '' : 2024}\n`;
  return `id,name,city,designation,joiningYear,terminationYear\n${Array.from({ length: GENERATED_ROWS }, row).join('')}`;
}
