import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { atLeast, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { query } from '../postgres.js';

const SERVER = fileURLToPath(new URL('hashing-server.js', import.meta.url));

export async function workersWork({ rows, runs, folder, postgres }) {
  const items = Math.ceil(rows / 100);
  const digests = new Set();
  const { one, two } = await compare({ one: await startCluster(1), two: await startCluster(2) });
  const { alone, beside } = await compare({
    alone: await startCluster(0, {}),
    beside: await startCluster(0, { WORKERS: '2' }),
  });
  assert.equal(digests.size, 1, 'The runs did not all write the same rows.');
  return [
    {
      work: `Hashing ${count(items)} items in partitions, two workers`,
      ours: seconds(two.time),
      against: `one worker: ${seconds(one.time)}`,
      ...atLeast(one.time / two.time, 1.6, 'the rate'),
    },
    {
      work: `Hashing ${count(items)} items in partitions, \`WORKERS=2\``,
      ours: seconds(beside.time),
      against: `none: ${seconds(alone.time)}`,
      ...atLeast(alone.time / beside.time, 1.7, 'the rate'),
    },
  ];

  /** Stops the clusters afterwards, since PostgreSQL has too few connections for all four. */
  async function compare(clusters) {
    const contenders = Object.fromEntries(Object.entries(clusters).map(([name, { hash }]) => [name, hash]));
    const medians = await inTurn(runs, contenders);
    for (const { servers } of Object.values(clusters)) for (const server of servers) await server.stop();
    return medians;
  }

  /** An API process and workers with a queue, or with `ownSettings` one server without. */
  async function startCluster(workers, ownSettings) {
    const url = await postgres.newDatabase();
    const shared = { DATABASE_URL: url, QUEUE_URL: url };
    const settings = ownSettings ? { DATABASE_URL: url, ...ownSettings } : { ...shared, ROLE: 'api' };
    const api = await startChunkwise(folder, settings, SERVER);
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
        const { figures } = await api.time('hash', { items });
        const [found] = await query(url, `SELECT count(*)::int, md5(string_agg(digest, '' ORDER BY item)) FROM digest`);
        assert.equal(found.count, items);
        digests.add(found.md5);
        return { time: figures.time };
      },
    };
  }
}
