import { setTimeout as sleep } from 'node:timers/promises';
import { inTurn, milliseconds, percentile, timed } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { emptyTable } from '../postgres.js';
import { verifyPostgres, verifySqlite } from '../verify.js';
import { databaseOf, emptySqlite } from './sqlite.js';

const INTERVAL_MS = 20;
const IDLE_MS = 3000;
const FLOOR_SECONDS = 0.05;

export async function statusWork(bench) {
  const url = await bench.postgres.newDatabase();
  const onPostgres = await startChunkwise(bench.folder, { DATABASE_URL: url });
  const first = await measure(bench, 'PostgreSQL', onPostgres, {
    database: url,
    empty: emptyTable,
    verify: verifyPostgres,
  });
  const onSqlite = await startChunkwise(bench.folder);
  const database = databaseOf(onSqlite);
  return [first, await measure(bench, 'SQLite', onSqlite, { database, empty: emptySqlite, verify: verifySqlite })];
}

async function measure({ rows, runs, employees }, name, chunkwise, { database, empty, verify }) {
  const file = employees({ rows });
  const launch = ({ path }) => chunkwise.launch('import-employees', {}, path);
  const finished = await chunkwise.ended(await launch(employees({ rows: Math.ceil(rows / 5) })));
  const { idle, busy } = await inTurn(runs, {
    idle: () => askUntil(chunkwise, finished, sleep(IDLE_MS)),
    async busy() {
      await empty(database);
      const execution = await launch(file);
      const figures = await askUntil(chunkwise, execution, chunkwise.ended(execution));
      await verify(database, file.contents);
      return figures;
    },
  });
  await chunkwise.stop();
  const bound = Math.max(10 * idle.p99, FLOOR_SECONDS);
  return {
    work: `Status requests during the import into ${name}, p99`,
    ours: milliseconds(busy.p99),
    against: `the idle server: ${milliseconds(idle.p99)}`,
    result: `${(busy.p99 / idle.p99).toFixed(2)}× the time`,
    target: 'at most 10×, or 50 ms',
    met: busy.p99 <= bound,
  };
}

/** Requests go out by the clock, not after each answer, so a stall counts for every request that it holds up. */
async function askUntil(chunkwise, { id }, end) {
  const requests = [];
  const timer = setInterval(() => requests.push(timed(() => chunkwise.ask('GET', `/executions/${id}`))), INTERVAL_MS);
  await end.finally(() => clearInterval(timer));
  const times = await Promise.all(requests);
  return { p50: percentile(times, 0.5), p99: percentile(times, 0.99), requests: times.length };
}
