// A host that runs a job for each data library. With KILL set, it kills itself once each job has written to its second
// chunk. Without, it finishes the executions that it finds, and prints them.
import * as chunkwise from '../../dist/index.js';
import { connectionOptions } from '../../dist/database/connection-options.js';
import { loadingJob, startHost } from '../host/libraries.js';

const { DATABASE_URL, DATA_DIR, PRISMA_FOLDER, LIBRARIES, KILL } = process.env;
const names = LIBRARIES.split(',');
const waiting = new Set(names);

function afterWrites(name, items) {
  if (!KILL || items[0].id < 4) return;
  waiting.delete(name);
  if (waiting.size === 0) process.kill(process.pid, 'SIGKILL');
  return new Promise(() => {});
}

const host = await startHost(chunkwise, {
  connection: connectionOptions(DATABASE_URL),
  prismaFolder: PRISMA_FOLDER,
  options: { dataDir: DATA_DIR, leaseSeconds: 2, jobConcurrency: names.length },
  defineJobs: (services) =>
    names.map((name) => loadingJob(chunkwise, name, services, (items) => afterWrites(name, items))),
});
if (KILL) {
  // In one transaction, because on SQLite a job that waits for the kill keeps later launches out.
  await host.dataSource.transaction(async (transaction) => {
    for (const name of names) await host.launcher.launch(name, { transaction });
  });
} else {
  const { items } = await host.operator.list();
  process.stdout.write(JSON.stringify(await Promise.all(items.map(({ id }) => host.operator.wait(id)))));
  await host.close();
}
