import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { atLeast, atMost, count, inTurn, seconds } from '../measure.js';
import { psqlCopy, psqlCopyTo } from '../peers/loaders.js';
import { bestChunkSize, startSpringBatch } from '../peers/spring-batch.js';
import { query } from '../postgres.js';
import { agreement, fingerprintOfCsv } from '../verify.js';
import { startWithOrders } from './typed.js';

export async function typedExportWork(bench) {
  const { orderRows: rows, runs, folder, orders, versions } = bench;
  const { url, chunkwise } = await startWithOrders(bench);
  const spring = await startSpringBatch(url, versions);
  const output = join(folder, 'orders-export.csv');
  await psqlCopy(url, orders({ rows }).path, 'orders');
  await query(url, 'VACUUM ANALYZE orders');
  await query(url, 'CHECKPOINT');

  const exportWith = async (job, parameters) => {
    const { execution, figures } = await chunkwise.time(job, parameters);
    await chunkwise.download(`/executions/${execution.id}/files/orders.csv`, output);
    return figures;
  };
  const exportTable = () => exportWith('export-table', { table: 'orders', to: 'csv' });
  // The contenders spell timestamps and booleans in their own ways, so each file is compared as PostgreSQL reads it.
  const [asStored, asProcessed] = [agreement(), agreement()];
  const exporting = (verify, write) => async () => {
    const figures = await write();
    verify(await fingerprintOfCsv(url, output, 'orders'));
    rmSync(output);
    return figures;
  };

  const size = await bestChunkSize([2000, 10_000, 50_000], (size) => spring.time('export-orders', size, output));
  await exportTable();
  await exportWith('export-orders');
  const { copy, table, springBatch, processed, springProcessed } = await inTurn(runs, {
    copy: exporting(asStored, () => psqlCopyTo(url, output, 'orders')),
    table: exporting(asStored, exportTable),
    springBatch: exporting(asStored, () => spring.time('export-orders', size, output)),
    processed: exporting(asProcessed, () => exportWith('export-orders')),
    springProcessed: exporting(asProcessed, () => spring.time('process-orders', size, output)),
  });
  await Promise.all([chunkwise.stop(), spring.stop()]);

  const row = (how, { time }) => ({ work: `${count(rows)} orders to CSV, ${how}`, ours: seconds(time) });
  const againstSpring = (ours, theirs, bound) => ({
    against: `Spring Batch, chunks of ${count(size)}: ${seconds(theirs.time)}`,
    ...atLeast(theirs.time / ours.time, bound, 'the rate'),
  });
  return [
    {
      ...row('`export-table`', table),
      against: `\`\\copy … to\`: ${seconds(copy.time)}`,
      ...atMost(table.time / copy.time, 2, 'the time'),
    },
    { ...row('`export-table`', table), ...againstSpring(table, springBatch, 1.5) },
    { ...row('with a processor', processed), ...againstSpring(processed, springProcessed, 1) },
  ];
}
