import { openSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startSmallDisk } from './disk.js';
import { freePort, service, startPostgres, startRedis, until } from './servers.js';

const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

/** Two API nodes and two workers, started together on an empty database. `problems` hears of a node that dies unasked. */
export async function startCluster({ queue, lease, folder, onEnd, problems }) {
  const postgres = await startPostgres(folder, onEnd);
  const redis = queue === 'redis' ? await startRedis(folder, onEnd) : undefined;
  const disk = await startSmallDisk(folder, onEnd);
  const dataDir = join(disk?.path ?? folder, 'data');

  async function startNode(name, settings) {
    // Each node has a database user of its own, by which its transactions can be found.
    await postgres.query(`CREATE USER ${name} SUPERUSER`);
    const [port, log] = [await freePort(), openSync(join(folder, `${name}.log`), 'a')];
    const env = {
      ...{ PORT: port, DATA_DIR: dataDir, DATABASE_URL: postgres.url(name), LEASE_SECONDS: lease },
      ...{ QUEUE_URL: redis?.url ?? postgres.url(name), LOG_FORMAT: 'json', ...settings },
    };
    const server = service(process.execPath, [MAIN], { env, cwd: folder, stdio: ['ignore', log, log] });
    const url = `http://127.0.0.1:${port}`;
    const isUp = async () => (await fetch(`${url}/health`).catch(() => ({}))).ok;
    const node = {
      ...{ name, url },
      signal: (signal) => server.child.kill(signal),
      end: (signal) => ((node.isMeantToRun = false), server.end(signal)),
      /** `ready` tells when it serves. */
      start() {
        node.isMeantToRun = true;
        node.ready = server.start().then(() => until(name, isUp));
        node.ready.catch(() => {});
        void server.exited.then((code) => node.isMeantToRun && problems.push(`${name} ended by itself with ${code}.`));
      },
    };
    onEnd(() => node.end());
    node.start();
    await node.ready;
    return node;
  }

  const [apis, workers] = await Promise.all([
    Promise.all(['api1', 'api2'].map((name) => startNode(name, { ROLE: 'api' }))),
    // One worker alone has slots for the whole load, so that a takeover is timed and not a wait for a slot.
    Promise.all(['worker1', 'worker2'].map((name) => startNode(name, { ROLE: 'worker', JOB_CONCURRENCY: 16 }))),
  ]);
  const ready = (nodes = [...apis, ...workers]) => Promise.all(nodes.map((node) => node.ready));
  return { ready, postgres, redis, disk, dataDir, apis, workers, lease, startNode };
}
