import { atLeast, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { bestChunkSize, startSpringBatch } from '../peers/spring-batch.js';
import { loading } from './import.js';

export async function refusedWork({ rows, runs, folder, postgres, employees, versions }) {
  const url = await postgres.newDatabase();
  const refusing = (share) => employees({ rows: Math.ceil(rows * share), refused: true });
  // Spring Batch would need minutes for each run on the whole file, so its rate is measured on the start of it.
  const [file, part, trial] = [refusing(1), refusing(0.02), refusing(0.003)];
  const chunkwise = await startChunkwise(folder, { DATABASE_URL: url });
  const spring = await startSpringBatch(url, versions);

  const springLoad = (input, size) => loading(url, input, ({ path }) => spring.time('import', size, path));
  const size = await bestChunkSize([10, 20, 50], (size) => springLoad(trial, size)());
  await chunkwise.import(refusing(0.1));
  const { ours, springBatch } = await inTurn(runs, {
    ours: loading(url, file, () => chunkwise.import(file)),
    springBatch: springLoad(part, size),
  });
  await Promise.all([chunkwise.stop(), spring.stop()]);

  const [ourRate, theirRate] = [file.rows / ours.time, part.rows / springBatch.time];
  return [
    {
      work: `${count(rows)} into PostgreSQL, 1% refused`,
      ours: `${seconds(ours.time)}, ${count(ourRate)} rows/s`,
      against: `Spring Batch, chunks of ${size}, on the first ${count(part.rows)}: ${count(theirRate)} rows/s`,
      ...atLeast(ourRate / theirRate, 5, 'the rate'),
    },
  ];
}
