import { describe } from 'vitest';
import { job } from '../../src/index.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase, serverDatabases, sqliteDatabases, temporaryFolder } from '../support/databases.js';
import { describeWith } from '../support/servers.js';

export const taskJob = (name, tasklet = () => {}, options = {}) =>
  job(name, options).step('work', (step) => step.tasklet(tasklet));

/** A promise that `open` resolves. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { opened, open };
}

/** Returns the function that starts one more node, in this process, on the same database and data folder. */
export function clusterOf(shared) {
  const dataDir = temporaryFolder();
  return (jobs, options = {}) => startJobs(jobs, { dataDir, shutdownSeconds: 1, ...shared, ...options });
}

/** One suite for each back end. `settings` gives those of a new cluster. */
export function describeEachQueue(title, suite) {
  describeWith('TEST_REDIS_URL', `${title} through Redis`, (queueUrl) =>
    suite(async () => ({ databaseUrl: await sqliteDatabases.create(), queueUrl })),
  );
  describeWith('TEST_POSTGRES_URL', `${title} through PostgreSQL`, (url) =>
    suite(async () => {
      const databaseUrl = await serverDatabases('postgres', url).create();
      return { databaseUrl, queueUrl: databaseUrl };
    }),
  );
}

/** Both queues, and the three databases without one. */
export function describeEachDispatch(title, suite) {
  describe(title, () => {
    describeEachQueue('dispatched', suite);
    describeEachDatabase('polled', ({ create }) => suite(async () => ({ databaseUrl: await create() })));
  });
}
