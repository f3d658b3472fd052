// Times the lists, searches, a launch and retention with 100,000 executions stored.
// npm run build && node bench/many-executions.js [address of an empty database]
import 'reflect-metadata';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Database } from '../dist/database/database.js';
import { Retention } from '../dist/launch/retention/retention.js';
import { JobExecutionEntity } from '../dist/repository/entities/job-execution.entity.js';
import { JobInstanceEntity } from '../dist/repository/entities/job-instance.entity.js';
import { StepExecutionEntity } from '../dist/repository/entities/step-execution.entity.js';
import { newId } from '../dist/repository/ids.js';
import { startServer } from '../dist/server/server.js';
import { readSettings } from '../dist/server/settings.js';

const COUNT = 100_000;
/** The copies were launched a minute apart, from here on. */
const FIRST_LAUNCH = Date.parse('2020-01-01');
const CSV = 'id,name,city,designation,joiningYear,terminationYear\n1,A,B,C,2000,\n';

const DATA_DIR = mkdtempSync(join(tmpdir(), 'chunkwise-many-'));
const app = await startServer(readSettings({ PORT: '0', DATA_DIR, DATABASE_URL: process.argv[2] }), { logger: false });
const [url, database] = [await app.getUrl(), app.get(Database)];

async function ask(path, options) {
  const response = await fetch(url + path, options);
  if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
  return response.json();
}
const launch = () =>
  ask('/jobs/import-employees/executions', { method: 'POST', body: CSV, headers: { Prefer: 'wait=60' } });

/** Copies of one real execution's rows: of 10 jobs and 100 callers, and one in 1,000 failed. Returns their ids. */
async function fill() {
  const { manager } = database.dataSource;
  const entities = [JobInstanceEntity, JobExecutionEntity, StepExecutionEntity];
  const tables = entities.map((entity) => database.dataSource.getMetadata(entity).tableName);
  const models = await Promise.all(tables.map(async (table) => (await manager.query(`SELECT * FROM ${table}`))[0]));
  const ids = Array.from({ length: COUNT }, newId);
  const sqlOf = (value) => (value === null ? 'NULL' : `'${value}'`);
  for (let from = 0; from < COUNT; from += 1000) {
    for (const [index, model] of models.entries()) {
      const rows = ids.slice(from, from + 1000).map((id, at) => {
        const own = { id, instance_id: id, execution_id: id, upload_id: id, job_name: `job-${at % 10}` };
        Object.assign(own, { launched_by: `caller-${at % 100}`, status: at === 0 ? 'FAILED' : 'COMPLETED' });
        own.files = model.files?.replace(/"name":"[^"]*"/, `"name":"Übersicht ${from + at}.csv"`);
        own.exit_description = at === 0 ? 'The ledger is closed.' : '';
        own.created_at = FIRST_LAUNCH + (from + at) * 60_000;
        return `(${Object.entries(model).map(([column, value]) => sqlOf(own[column] ?? value))})`;
      });
      await manager.query(`INSERT INTO ${tables[index]} (${Object.keys(model)}) VALUES ${rows}`);
    }
  }
  // The servers do this by themselves while a table grows at an ordinary pace.
  const analyzeTables = `ANALYZE TABLE ${tables}`;
  const analyze = { postgres: 'ANALYZE', mysql: analyzeTables, mariadb: analyzeTables }[
    database.dataSource.options.type
  ];
  if (analyze) await manager.query(analyze);
  return ids;
}

async function time(what, work) {
  const times = [];
  for (let round = 0; round < 21; round++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  console.log(
    `${times
      .sort((a, b) => a - b)[10]
      .toFixed(1)
      .padStart(8)} ms  ${what}`,
  );
}

try {
  await launch();
  const ids = await fill();
  const queries = ['', `cursor=${ids[500]}`, 'status=FAILED', 'status=COMPLETED,FAILED', 'status=STARTED,STOPPING'];
  queries.push('job=job-3', 'launchedBy=caller-7', 'job=job-3&status=FAILED', 'launchedBy=caller-7&job=job-3');
  queries.push('status=FAILED&restarted=false', 'since=2020-01-02&until=2020-01-03', 'since=2020-06-01');
  queries.push('q=.csv', 'q=ledger', 'q=nowhere', 'q=übersicht 17.csv', 'q=nowhere&job=job-3');
  for (const query of queries) await time(`GET /executions?${query}`, () => ask(`/executions?${query}`));
  await time('GET /executions/:id', () => ask(`/executions/${ids[50_000]}`));
  await time('a launch of one row, to its end', launch);
  const start = performance.now();
  const deleted = await app.get(Retention).deleteEndedBefore(Date.now());
  console.log(`${((performance.now() - start) / 1000).toFixed(1).padStart(8)} s   deleting ${deleted} by age`);
} finally {
  await app.close();
  rmSync(DATA_DIR, { recursive: true });
}
