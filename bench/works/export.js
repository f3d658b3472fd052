import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { atLeast, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { psqlCopy } from '../peers/loaders.js';
import { bestChunkSize, startSpringBatch } from '../peers/spring-batch.js';
import { query } from '../postgres.js';
import { verifyCsv } from '../verify.js';

export async function exportWork({ rows, runs, folder, postgres, employees, versions }) {
  const url = await postgres.newDatabase();
  const { path, contents } = employees({ rows, finished: true });
  const output = join(folder, 'export.csv');
  const chunkwise = await startChunkwise(folder, { DATABASE_URL: url });
  const spring = await startSpringBatch(url, versions);
  await psqlCopy(url, path);
  await query(url, 'VACUUM ANALYZE employee');
  await query(url, 'CHECKPOINT');

  const verified = async (figures) => {
    await verifyCsv(output, contents);
    rmSync(output);
    return figures;
  };
  const exportTable = () => chunkwise.time('export-table', { table: 'employee', to: 'csv' });
  const size = await bestChunkSize([2000, 10_000, 50_000, 200_000], (size) => spring.time('export', size, output));
  await exportTable();
  const { ours, springBatch } = await inTurn(runs, {
    async ours() {
      const { execution, figures } = await exportTable();
      await chunkwise.download(`/executions/${execution.id}/files/employee.csv`, output);
      return verified(figures);
    },
    springBatch: async () => verified(await spring.time('export', size, output)),
  });
  await Promise.all([chunkwise.stop(), spring.stop()]);

  return [
    {
      work: `${count(rows)} rows from PostgreSQL to CSV`,
      ours: seconds(ours.time),
      against: `Spring Batch, chunks of ${count(size)}: ${seconds(springBatch.time)}`,
      ...atLeast(springBatch.time / ours.time, 1.5, 'the rate'),
    },
  ];
}
