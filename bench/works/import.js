import { atLeast, atMost, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { pgloader, psqlCopy, versionOf } from '../peers/loaders.js';
import { bestChunkSize, startSpringBatch } from '../peers/spring-batch.js';
import { emptyTable } from '../postgres.js';
import { verifyPostgres } from '../verify.js';

/** Makes a contender: an empty table, the load, and a check of the rows. */
export const loading = (url, file, load) => async () => {
  await emptyTable(url);
  const figures = await load(file);
  await verifyPostgres(url, file.contents);
  return figures;
};

export async function importWork({ rows, runs, folder, postgres, employees, versions }) {
  const url = await postgres.newDatabase();
  const [file, finished] = [employees({ rows }), employees({ rows, finished: true })];
  const trial = employees({ rows: Math.ceil(rows / 5) });
  // pgloader is slow, so its rate is measured on the start of the file.
  const part = employees({ rows: trial.rows, finished: true });
  const chunkwise = await startChunkwise(folder, { DATABASE_URL: url });
  const spring = await startSpringBatch(url, versions);
  versions.pgloader = await versionOf('pgloader');

  const springLoad = (input, size) => loading(url, input, ({ path }) => spring.time('import', size, path));
  const size = await bestChunkSize([1000, 5000, 20_000, 100_000], (size) => springLoad(trial, size)());
  await chunkwise.import(trial);
  const { ours, springBatch, loader, copy } = await inTurn(runs, {
    ours: loading(url, file, () => chunkwise.import(file)),
    springBatch: springLoad(file, size),
    loader: loading(url, part, ({ path }) => pgloader(url, path, folder)),
    copy: loading(url, finished, ({ path }) => psqlCopy(url, path)),
  });
  await Promise.all([chunkwise.stop(), spring.stop()]);

  const row = { work: `${count(rows)} employees into PostgreSQL`, ours: seconds(ours.time) };
  return [
    {
      ...row,
      against: `Spring Batch, chunks of ${count(size)}: ${seconds(springBatch.time)}`,
      ...atLeast(springBatch.time / ours.time, 2.3, 'the rate'),
    },
    {
      ...row,
      against: `pgloader, on the first ${count(part.rows)}: ${seconds(loader.time)}`,
      ...atLeast(loader.time / part.rows / (ours.time / rows), 3, 'the rate'),
    },
    { ...row, against: `\`\\copy\`: ${seconds(copy.time)}`, ...atMost(ours.time / copy.time, 1.4, 'the time') },
  ];
}
