import { fileURLToPath } from 'node:url';
import { atLeast, atMost, count, inTurn, seconds } from '../measure.js';
import { CREATE_IN_POSTGRES } from '../orders.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { psqlCopy } from '../peers/loaders.js';
import { bestChunkSize, startSpringBatch } from '../peers/spring-batch.js';
import { emptyTable, query } from '../postgres.js';
import { agreement, fingerprintOf } from '../verify.js';

const SERVER = fileURLToPath(new URL('orders-server.js', import.meta.url));

/** A database with an empty table of orders, and a server that has the jobs for it. */
export async function startWithOrders({ folder, postgres }) {
  const url = await postgres.newDatabase();
  await query(url, CREATE_IN_POSTGRES);
  const chunkwise = await startChunkwise(folder, { DATABASE_URL: url }, SERVER);
  const importTable = async ({ path }, parameters) =>
    (await chunkwise.time('import-table', { table: 'orders', ...parameters }, path)).figures;
  return { url, chunkwise, importTable };
}

/**
 * Returns a function that makes contenders of loads. Each begins with the rows of the file `present`, or with none, and
 * all must leave the same rows.
 */
export function loadingOrders(url, present) {
  const verify = agreement();
  return (load) => async () => {
    await emptyTable(url, 'orders');
    if (present) {
      await psqlCopy(url, present.path, 'orders');
      await query(url, 'VACUUM ANALYZE orders');
      await query(url, 'CHECKPOINT');
    }
    const figures = await load();
    verify(await fingerprintOf(url, 'orders'));
    return figures;
  };
}

export async function typedWork(bench) {
  const { orderRows: rows, runs, orders, versions } = bench;
  const { url, chunkwise, importTable } = await startWithOrders(bench);
  const spring = await startSpringBatch(url, versions);
  const [csv, jsonl] = ['csv', 'jsonl'].map((format) => orders({ rows, format }));
  const [trialCsv, trialJsonl] = ['csv', 'jsonl'].map((format) => orders({ rows: Math.ceil(rows / 5), format }));
  const importRows = async ({ path }) => (await chunkwise.time('import-orders', {}, path)).figures;
  const importJsonl = (file) => importTable(file, { format: 'jsonl' });
  const springLoad = ({ path }, size) => spring.time('import-orders', size, path);

  const trial = loadingOrders(url);
  const size = await bestChunkSize([1000, 5000, 20_000], (size) => trial(() => springLoad(trialCsv, size))());
  await trial(() => importTable(trialCsv))();
  await trial(() => importRows(trialCsv))();
  await trial(() => importJsonl(trialJsonl))();
  const loading = loadingOrders(url);
  const { copy, table, rowClass, jsonLines, springBatch } = await inTurn(runs, {
    copy: loading(() => psqlCopy(url, csv.path, 'orders')),
    table: loading(() => importTable(csv)),
    rowClass: loading(() => importRows(csv)),
    jsonLines: loading(() => importJsonl(jsonl)),
    springBatch: loading(() => springLoad(csv, size)),
  });
  await Promise.all([chunkwise.stop(), spring.stop()]);

  const row = (how, { time }) => ({ work: `${count(rows)} orders into PostgreSQL, ${how}`, ours: seconds(time) });
  const againstCopy = (how, ours, bound) => ({
    ...row(how, ours),
    against: `\`\\copy\` of the CSV: ${seconds(copy.time)}`,
    ...atMost(ours.time / copy.time, bound, 'the time'),
  });
  const againstBoth = (how, ours) => [
    againstCopy(how, ours, 2),
    {
      ...row(how, ours),
      against: `Spring Batch, chunks of ${count(size)}: ${seconds(springBatch.time)}`,
      ...atLeast(springBatch.time / ours.time, 2, 'the rate'),
    },
  ];
  return [
    ...againstBoth('`import-table`', table),
    ...againstBoth('a job with a row class', rowClass),
    againstCopy('from JSON Lines', jsonLines, 3),
  ];
}
