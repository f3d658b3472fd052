import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './servers.js';
import { employees } from './workloads.js';

const NOW = 'EXTRACT(EPOCH FROM clock_timestamp()) * 1000';
const RUN_TRANSACTIONS = `SELECT state, backend_xid FROM pg_stat_activity
  WHERE usename = $1 AND application_name LIKE 'chunkwise %'`;

/** Freezes a worker at a moment when `isRight` holds for its runs' open transactions, and returns it. */
async function freezeWhen({ postgres, workers, ready }, random, isRight) {
  await ready(workers);
  let turn = random.below(workers.length);
  return until('a worker at work', async () => {
    const worker = workers[turn++ % workers.length];
    if ((await postgres.query(RUN_TRANSACTIONS, [worker.name])).length === 0) return undefined;
    await sleep(Math.random() * 20);
    worker.signal('SIGSTOP');
    worker.frozenAt = performance.now();
    await sleep(30);
    if (isRight(await postgres.query(RUN_TRANSACTIONS, [worker.name]))) return worker;
    worker.signal('SIGCONT');
    return undefined;
  });
}

/** The milliseconds from a worker's last moment until each of its leases has a new owner. */
async function timeTakeovers({ postgres }, { frozenAt }) {
  const leases = () =>
    postgres.query(`SELECT id, fence, lease_until, lease_until > ${NOW} AS live FROM chunkwise_work`);
  const times = [];
  // A lease that is renewed or ended is the other worker's.
  let silent = (await leases()).filter(({ live }) => live);
  await until('the takeover', async () => {
    const now = new Map((await leases()).map((row) => [row.id, row]));
    silent = silent.filter((before) => {
      const row = now.get(before.id);
      const wasTaken = row ? row.fence !== before.fence : before.hasRunOut;
      if (wasTaken) times.push(performance.now() - frozenAt);
      before.hasRunOut = row && !row.live;
      return !wasTaken && row?.lease_until === before.lease_until;
    });
    return silent.length === 0;
  });
  return times;
}

async function freeze(cluster, random, isRight) {
  const worker = await freezeWhen(cluster, random, isRight);
  const takeovers = await timeTakeovers(cluster, worker);
  await sleep(random.below(1000));
  worker.signal('SIGCONT');
  return { takeovers };
}

/** Keeps a disk full for about a second. Ended runs give space back, so it is taken again and again. */
async function keepFull(disk, random) {
  for (let round = 5 + random.below(10); round > 0; round--) await disk.fill().then(() => sleep(100));
  await disk.free();
}

/** Silences a database's open connections while a run has a transaction there, and waits until they are given up. */
async function silence({ ready }, { query, proxy }) {
  await ready();
  const ofRuns = `SELECT 1 FROM pg_stat_activity WHERE application_name LIKE 'chunkwise %'`;
  await until('a transaction of a run', async () => (await query(ofRuns)).length > 0);
  proxy.silence();
  const [{ now }] = await query('SELECT now()');
  await until('the silent connections to be given up', proxy.areSilentOnesGivenUp, 60);
  const hasEnded = async () => (await query(`${ofRuns} AND xact_start < $1`, [now])).length === 0;
  await until('the transactions of the silent connections to end', hasEnded, 60);
  proxy.cutSilentOnes();
}

/** Sends a part of a file, and returns the request still open. */
async function beginUpload({ url }, random) {
  const content = Buffer.from(employees(4000));
  const headers = { 'Content-Type': 'text/csv', ...(random.below(2) && { 'Content-Length': content.length }) };
  const upload = request(`${url}/jobs/import-employees/executions`, { method: 'POST', headers });
  upload.on('error', () => {}).write(content.subarray(0, content.indexOf('\n', random.below(content.length - 99)) + 1));
  await Promise.race([once(upload, 'response').catch(() => {}), sleep(200)]);
  return upload;
}

/** The faults that need `--storage s3`. */
export const STORE_FAULTS = {
  async 'kill-store'({ store, ready }, random) {
    await ready();
    await store.kill();
    await sleep(2000 + random.below(8000));
    await store.start();
  },

  async 'freeze-store'({ store, ready }, random) {
    await ready();
    store.signal('SIGSTOP');
    await sleep(2000 + random.below(8000));
    store.signal('SIGCONT');
  },
};

/** Each brings about one fault. A killed node is still starting while the next ones come. One that takes a worker away returns its takeover times. */
export const FAULTS = {
  ...STORE_FAULTS,

  async 'kill-worker'(cluster, random) {
    const worker = await freezeWhen(cluster, random, () => true);
    await worker.end();
    worker.start();
    return { takeovers: await timeTakeovers(cluster, worker) };
  },

  async 'kill-api'({ apis, ready }, random) {
    await ready(apis);
    const api = random.pick(apis);
    const upload = await beginUpload(api, random);
    await api.end();
    upload.destroy();
    api.start();
  },

  'freeze-worker': (cluster, random) => freeze(cluster, random, () => true),

  'freeze-in-transaction': (cluster, random) =>
    freeze(cluster, random, (open) => open.some((each) => each.backend_xid && each.state === 'idle in transaction')),

  /** SIGINT is a clean shutdown. After SIGQUIT, PostgreSQL recovers as from a crash. */
  async 'restart-postgres'({ postgres, ready }, random) {
    await ready();
    await postgres.restart(random.pick(['SIGINT', 'SIGQUIT']));
  },

  /** The workers are held still while one more launch is made, so that the queue has something to lose. */
  async 'empty-queue'({ postgres, redis, workers }, random, load) {
    for (const worker of workers) worker.signal('SIGSTOP');
    load.launchOneMore();
    await sleep(500);
    await (redis ? random.pick([redis.empty, redis.restart])() : postgres.query('DELETE FROM bullmq.job'));
    for (const worker of workers) worker.signal('SIGCONT');
  },

  async 'fill-disk'(cluster, random) {
    cluster.isDiskFull = true;
    await keepFull(cluster.disk, random);
    cluster.isDiskFull = false;
  },

  async 'fill-database-disk'(cluster, random) {
    await cluster.ready();
    cluster.isDiskFull = true;
    await keepFull(cluster.databaseDisk, random);
    await Promise.all([cluster.postgres.revive(), cluster.target.revive()]);
    cluster.isDiskFull = false;
  },

  'restart-target': ({ target }, random) => target.restart(random.pick(['SIGINT', 'SIGQUIT'])),

  'silence-repository': (cluster) => silence(cluster, cluster.postgres),

  'silence-target': (cluster) => silence(cluster, cluster.target),

  async 'break-upload'({ apis }, random) {
    const api = random.pick(apis);
    await api.ready;
    (await beginUpload(api, random)).destroy();
  },
};
