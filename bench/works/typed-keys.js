import assert from 'node:assert/strict';
import { atMost, count, inTurn, seconds } from '../measure.js';
import { COLUMNS, CUSTOMERS } from '../orders.js';
import { psqlThroughTemporaryTable } from '../peers/loaders.js';
import { query } from '../postgres.js';
import { loadingOrders, startWithOrders } from './typed.js';

// Loads of the typed table in which keys matter. The peer is psql, which copies to a temporary table and inserts from there.

const INSERT = 'INSERT INTO orders SELECT * FROM incoming';
const INSERT_NEW = `${INSERT} ON CONFLICT DO NOTHING`;

export async function upsertWork(bench) {
  const { orderRows: rows, orders } = bench;
  const assignments = COLUMNS.slice(1).map((name) => `${name} = excluded.${name}`);
  const { row } = await compare(bench, {
    name: 'upserted, half of the keys present',
    present: orders({ rows: Math.floor(rows / 2), step: 2, edition: 1 }),
    mode: 'upsert',
    statement: `${INSERT} ON CONFLICT (id) DO UPDATE SET ${assignments.join(', ')}`,
    bound: 2,
  });
  return [row];
}

export async function uniqueKeyWork(bench) {
  const name = 'into PostgreSQL, 1% refused by a unique key';
  const { row } = await compare(bench, { name, refusedBy: 'unique', statement: INSERT_NEW, bound: 2.5 });
  return [row];
}

export async function foreignKeyWork(bench) {
  const { row } = await compare(bench, {
    name: 'into PostgreSQL, 1% refused by a foreign key',
    refusedBy: 'foreign',
    setUp: `CREATE TABLE customer (id integer PRIMARY KEY); INSERT INTO customer SELECT generate_series(1, ${CUSTOMERS});
      ANALYZE customer; ALTER TABLE orders ADD FOREIGN KEY (customer_id) REFERENCES customer`,
    statement: `${INSERT} WHERE customer_id IN (SELECT id FROM customer) ON CONFLICT DO NOTHING`,
    bound: 2.5,
  });
  return [row];
}

export async function allRefusedWork(bench) {
  const rows = Math.ceil(bench.orderRows / 3);
  const { row, ours } = await compare(
    { ...bench, orderRows: rows },
    { name: 'loaded again, all refused', present: bench.orders({ rows }), statement: INSERT_NEW, bound: 10 },
  );
  const size = { work: `${row.work}, size of the table`, ours: `${count(ours.megabytes)} MB` };
  const against = `before: ${count(ours.megabytesBefore)} MB`;
  return [row, { ...size, against, ...atMost(ours.megabytes / ours.megabytesBefore, 2, 'the size') }];
}

async function compare(bench, { name, present, refusedBy, mode = 'insert', setUp, statement, bound }) {
  const { orderRows: rows, runs, orders } = bench;
  const { url, chunkwise, importTable } = await startWithOrders(bench);
  if (setUp) await query(url, setUp);
  const file = orders({ rows, refusedBy });
  const parameters = { mode, skipLimit: rows };
  const measureTables = async () => {
    const sql = `SELECT count(*)::int AS orders, (SELECT count(*)::int FROM chunkwise_reject) AS rejects,
      pg_total_relation_size('orders') / 1e6::float8 AS megabytes FROM orders`;
    return (await query(url, sql))[0];
  };

  await loadingOrders(url, present)(() => importTable(orders({ rows: Math.ceil(rows / 5), refusedBy }), parameters))();
  const loading = loadingOrders(url, present);
  const { ours, psql } = await inTurn(runs, {
    psql: loading(() => psqlThroughTemporaryTable(url, file.path, 'orders', statement)),
    ours: loading(async () => {
      const before = await measureTables();
      const figures = await importTable(file, parameters);
      const after = await measureTables();
      assert.equal(after.rejects, mode === 'upsert' ? 0 : rows - (after.orders - before.orders));
      return { ...figures, megabytesBefore: before.megabytes, megabytes: after.megabytes };
    }),
  });
  await chunkwise.stop();
  const row = {
    work: `${count(rows)} orders ${name}`,
    ours: seconds(ours.time),
    against: `psql with a temporary table: ${seconds(psql.time)}`,
    ...atMost(ours.time / psql.time, bound, 'the time'),
  };
  return { row, ours };
}
