import { atMost, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { emptyTable } from '../postgres.js';
import { loading } from './import.js';

const MAX_MEGABYTES = 300;

export async function scaleWork({ rows, folder, postgres, employees }) {
  const url = await postgres.newDatabase();
  // A new process for each run, since a process's peak never falls.
  const importing = (file) => async () => {
    const chunkwise = await startChunkwise(folder, { DATABASE_URL: url });
    const figures = await loading(url, file, () => chunkwise.import(file))();
    const peak = chunkwise.peakMegabytes();
    await chunkwise.stop();
    return { ...figures, peak };
  };
  // One run is enough: the large import is long, and the targets are wide.
  const { small, large } = await inTurn(1, {
    small: importing(employees({ rows })),
    large: importing(employees({ rows: rows * 10 })),
  });
  await emptyTable(url);

  const work = `${count(rows * 10)} into PostgreSQL`;
  const against = (figure) => `${count(rows)} rows: ${figure}`;
  const memory = { work: `${work}, peak memory`, ours: `${count(large.peak)} MB` };
  return [
    {
      work,
      ours: seconds(large.time),
      against: against(seconds(small.time)),
      ...atMost(large.time / small.time, 12, 'the time'),
    },
    { ...memory, against: against(`${count(small.peak)} MB`), ...atMost(large.peak / small.peak, 1.25, 'the memory') },
    {
      ...memory,
      against: '',
      result: memory.ours,
      target: `under ${MAX_MEGABYTES} MB`,
      met: large.peak < MAX_MEGABYTES,
    },
  ];
}
