import { openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startSmallDisk } from './disk.js';
import { startProxy } from './proxy.js';
import { freePort, service, startPostgres, startRedis, until } from './servers.js';
import { sharedFolder, startS3 } from './store.js';

const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

/**
 * Two API nodes and two workers, started together on an empty database. A second server is a target of jobs. The nodes
 * reach both through proxies. `problems` hears of a node that dies unasked. With the `storage` s3, files lie in a bucket,
 * and each node has a data folder of its own, which is empty at each start.
 */
export async function startCluster({ queue, storage, lease, folder, onEnd, problems }) {
  const databaseDisk = await startSmallDisk(join(folder, 'databases'), onEnd, { megabytes: 640, user: 'postgres' });
  const postgres = await startPostgres(databaseDisk?.path ?? folder, onEnd);
  const target = await startPostgres(databaseDisk?.path ?? folder, onEnd, 'target');
  for (const database of [postgres, target]) {
    database.proxy = await startProxy(database.port, onEnd);
  }
  const redis = queue === 'redis' ? await startRedis(folder, onEnd) : undefined;
  const disk = await startSmallDisk(join(folder, 'disk'), onEnd, { megabytes: 256 });
  const dataDir = join(disk?.path ?? folder, 'data');
  const store = storage === 's3' ? await startS3(folder, onEnd) : sharedFolder(dataDir);

  async function startNode(name, settings) {
    // Each node has a database user of its own, by which its transactions can be found.
    await postgres.query(`CREATE USER ${name} SUPERUSER`);
    await target.query(`CREATE USER ${name} SUPERUSER`);
    const [databaseUrl, targetUrl] = [postgres, target].map(({ url, proxy }) => url(name, proxy.port));
    const [port, log] = [await freePort(), openSync(join(folder, `${name}.log`), 'a')];
    const ownDataDir = storage === 's3' ? `${dataDir}-${name}` : undefined;
    const env = {
      ...{
        PORT: port,
        DATA_DIR: ownDataDir ?? dataDir,
        DATABASE_URL: databaseUrl,
        DATA_SOURCES: `target=${targetUrl}`,
        LEASE_SECONDS: lease,
      },
      ...{ QUEUE_URL: redis?.url ?? databaseUrl, LOG_FORMAT: 'json', ...store.settings, ...settings },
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
        if (ownDataDir) rmSync(ownDataDir, { recursive: true, force: true });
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
  return { ready, postgres, target, redis, disk, databaseDisk, store, apis, workers, lease, startNode };
}
