// The fault run. README.md in this folder describes it.
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Command, InvalidArgumentError, Option } from 'commander';
import { burst } from './burst.js';
import { startCluster } from './cluster.js';
import { FAULTS, STORE_FAULTS } from './faults.js';
import { Load } from './load.js';
import { EXPORTED_TABLE } from './workloads.js';

const FAULTS_PER_ROUND = 25;

function wholeNumber(text) {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

const options = new Command('npm run chaos --')
  .addOption(new Option('--queue <back ends...>').choices(['postgres', 'redis']).default(['postgres', 'redis']))
  .addOption(
    new Option('--storage <kind>', 'one shared folder, or a bucket').choices(['folder', 's3']).default('folder'),
  )
  .option('--faults <count>', 'for each back end', wholeNumber, 200)
  .addOption(new Option('--kinds <faults...>').choices(Object.keys(FAULTS)).default(Object.keys(FAULTS), 'all'))
  .option('--uploads <count>', 'sent at once after the faults', wholeNumber, 200)
  .option('--lease <seconds>', 'LEASE_SECONDS', wholeNumber, 4)
  .option('--seed <number>', 'settles the order of faults and launches', wholeNumber, 1)
  .parse()
  .opts();

function seeded(seed) {
  let state = seed;
  const below = (count) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
  return { below, pick: (list) => list[below(list.length)] };
}

async function injectFaults(cluster, problems) {
  const [order, details, launches] = [0, 1, 2].map((stream) => seeded(options.seed * 3 + stream));
  const disks = { 'fill-disk': cluster.disk, 'fill-database-disk': cluster.databaseDisk };
  const leftOut = options.kinds.filter((kind) => kind in disks && !disks[kind]);
  const kinds = options.kinds.filter(
    (kind) => !leftOut.includes(kind) && (options.storage === 's3' || !(kind in STORE_FAULTS)),
  );
  if (leftOut.length > 0) console.error(`Left out: ${leftOut}. This system lets no tmpfs be mounted in a namespace.`);
  const [faults, takeovers, deck] = [{}, [], []];
  const load = new Load(cluster, launches, problems);
  await cluster.postgres.query(EXPORTED_TABLE);
  await load.runQuietly();

  for (let done = 0; done < options.faults && kinds.length > 0 && problems.length === 0;) {
    load.start();
    do {
      // Drawn like cards, so that even a short run has every kind.
      if (deck.length === 0) deck.push(...kinds);
      const [kind] = deck.splice(order.below(deck.length), 1);
      await sleep(200 + order.below(800));
      console.error(`${new Date().toJSON()} fault ${++done} of ${options.faults}: ${kind}`);
      const times = (await FAULTS[kind](cluster, details, load))?.takeovers ?? [];
      takeovers.push(...times.map((time) => Math.round(time / 10 / cluster.lease) / 100));
      faults[kind] = (faults[kind] ?? 0) + 1;
    } while (done % FAULTS_PER_ROUND > 0 && done < options.faults && problems.length === 0);
    await load.check();
  }
  takeovers.sort((a, b) => a - b);
  const [median, longest] = [takeovers[takeovers.length >> 1], takeovers.at(-1)];
  if (longest > 3) problems.push(`A takeover took ${longest} lease periods.`);
  return { faults, leftOut, ...load.counts, takeoversInLeases: { count: takeovers.length, median, longest } };
}

async function sendUploads(cluster, problems) {
  const unlimited = await burst(cluster, cluster.apis[0], options.uploads, problems);
  const limit = Math.ceil(options.uploads / 10);
  const strict = await cluster.startNode('api3', { ROLE: 'api', MAX_WAITING_LAUNCHES: limit });
  return {
    uploads: unlimited,
    limitedUploads: { limit, ...(await burst(cluster, strict, options.uploads, problems)) },
  };
}

const endings = [];
async function endAll() {
  while (endings.length > 0) await endings.pop()();
}
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void endAll().then(() => process.exit(1)));

for (const queue of options.queue) {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwise-chaos-'));
  chmodSync(folder, 0o755);
  const [problems, start] = [[], Date.now()];
  const report = { queue, storage: options.storage, seed: options.seed, leaseSeconds: options.lease };
  try {
    const cluster = await startCluster({
      queue,
      storage: options.storage,
      lease: options.lease,
      folder,
      problems,
      onEnd: (end) => endings.push(end),
    });
    Object.assign(report, await injectFaults(cluster, problems));
    if (options.uploads > 0 && problems.length === 0) Object.assign(report, await sendUploads(cluster, problems));
  } catch (error) {
    problems.push(error.stack);
  }
  await endAll();
  console.log(JSON.stringify({ ...report, seconds: Math.round((Date.now() - start) / 1000), problems }));
  if (problems.length > 0) {
    console.error(`The nodes' logs are kept in ${folder}.`);
    process.exit(1);
  }
  rmSync(folder, { recursive: true });
}
