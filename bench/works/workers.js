import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { atLeast, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { query } from '../postgres.js';

const SERVER = fileURLToPath(new URL('hashing-server.js', import.meta.url));

export async function workersWork({ rows, runs, folder, postgres }) {
  const items = Math.ceil(rows / 100);
  const digests = new Set();
  const clusters = { one: await startCluster(1), two: await startCluster(2) };
  const { one, two } = await inTurn(runs, { one: clusters.one.hash, two: clusters.two.hash });
  assert.equal(digests.size, 1, 'The runs did not all write the same rows.');
  for (const { servers } of Object.values(clusters)) for (const server of servers) await server.stop();
  return [
    {
      work: `Hashing ${count(items)} items in partitions, two workers`,
      ours: seconds(two.time),
      against: `one worker: ${seconds(one.time)}`,
      ...atLeast(one.time / two.time, 1.6, 'the rate'),
    },
  ];

  async function startCluster(workers) {
    const url = await postgres.newDatabase();
    const shared = { DATABASE_URL: url, QUEUE_URL: url };
    const api = await startChunkwise(folder, { ...shared, ROLE: 'api' }, SERVER);
    const servers = [api];
    while (servers.length <= workers) {
      servers.unshift(await startChunkwise(folder, { ...shared, ROLE: 'worker', DATA_DIR: api.dataDir }, SERVER));
    }
    await query(url, 'CREATE TABLE digest (item integer PRIMARY KEY, digest text NOT NULL)');
    await api.time('hash', { items: Math.ceil(items / 10) });
    return {
      servers,
      async hash() {
        await query(url, 'TRUNCATE digest');
        const before = servers.map((server) => server.cpuSeconds());
        const { figures } = await api.time('hash', { items });
        const cpu = servers.map((server, index) => server.cpuSeconds() - before[index]);
        const [found] = await query(url, `SELECT count(*)::int, md5(string_agg(digest, '' ORDER BY item)) FROM digest`);
        assert.equal(found.count, items);
        digests.add(found.md5);
        return { time: figures.time, busiestCpu: Math.max(...cpu) };
      },
    };
  }
}
