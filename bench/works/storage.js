import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { startS3 } from '../chaos/store.js';
import { atMost, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { loading } from './import.js';

/** An import with `STORAGE_URL` against one on a local disk: in one process, and from an API node to a worker. */
export async function storageWork(bench) {
  const endings = [];
  try {
    const { settings } = await startS3(mkdtempSync(join(bench.folder, 'minio-')), (end) => endings.push(end));
    return [
      ...(await compare(bench, settings, 'one process', ['all'])),
      ...(await compare(bench, settings, 'an API node and a worker', ['api', 'worker'])),
    ];
  } finally {
    for (const end of endings.reverse()) await end();
  }
}

async function compare({ rows, runs, folder, postgres, employees }, settings, layout, roles) {
  const DATABASE_URL = await postgres.newDatabase();
  const [file, trial] = [employees({ rows }), employees({ rows: Math.ceil(rows / 5) })];
  // New processes for each run, since a process's peak never falls.
  const importing = (variables) => async () => {
    const nodes = [];
    for (const ROLE of roles) nodes.push(await startChunkwise(folder, { DATABASE_URL, ROLE, ...variables }));
    const cpuSeconds = () => nodes.reduce((sum, node) => sum + node.cpuSeconds(), 0);
    await nodes[0].import(trial);
    const cpuBefore = cpuSeconds();
    const { time } = await loading(DATABASE_URL, file, () => nodes[0].import(file))();
    const figures = {
      time,
      cpu: cpuSeconds() - cpuBefore,
      peak: Math.max(...nodes.map((node) => node.peakMegabytes())),
    };
    await Promise.all(nodes.map((node) => node.stop()));
    return figures;
  };
  const { bucket, disk } = await inTurn(runs, {
    bucket: importing(settings),
    disk: importing({ DATA_DIR: mkdtempSync(join(folder, 'shared-')) }),
  });

  const work = `${count(rows)} into PostgreSQL through MinIO, ${layout}`;
  const times = ({ time, cpu }) => `${seconds(time)} (CPU ${seconds(cpu)})`;
  return [
    {
      work,
      ours: times(bucket),
      against: `a local disk: ${times(disk)}`,
      ...atMost(bucket.time / disk.time, 1.3, 'the time'),
    },
    {
      work: `${work}, peak memory`,
      ours: `${count(bucket.peak)} MB`,
      against: `a local disk: ${count(disk.peak)} MB`,
      ...atMost(bucket.peak / disk.peak, 1, 'the memory'),
    },
  ];
}
