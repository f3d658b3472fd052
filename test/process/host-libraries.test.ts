import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { createTables, GOOD_IDS, librariesOn } from '../host/libraries.js';
import { generatePrismaClient } from '../host/prisma-client.js';
import { describeEachDatabase, query, temporaryFolder } from '../support/databases.js';

const APP = fileURLToPath(new URL('host-libraries-app.js', import.meta.url));

describeEachDatabase("A host's data libraries", ({ kind, create }) => {
  test('write each row once when the process is killed between their writes and the commit', async () => {
    const url = await create();
    await query(url, ...createTables(kind));
    // SQLite has one writer, so only one job can be in the middle of its transaction. This one has the most layers.
    const names = kind === 'sqlite' ? ['transactional'] : librariesOn(kind);
    const env = {
      DATABASE_URL: url,
      DATA_DIR: temporaryFolder(),
      PRISMA_FOLDER: kind === 'postgres' ? await generatePrismaClient(temporaryFolder()) : '',
      LIBRARIES: names.join(),
    };
    const runHost = (more) =>
      promisify(execFile)(process.execPath, [APP], { env: { ...env, ...more }, timeout: 100_000 });
    const idsIn = async (name) => (await query(url, `SELECT id FROM item_${name} ORDER BY id`)).map(({ id }) => id);
    const tables = () => Promise.all(names.map(idsIn));

    await expect(runHost({ KILL: 'yes' })).rejects.toMatchObject({ signal: 'SIGKILL' });
    expect(await tables()).toEqual(names.map(() => [0, 1, 2, 3]));

    const executions = JSON.parse((await runHost({})).stdout);
    const totals = { records: 12, written: 10, filtered: 0, rejected: 2 };
    expect(executions).toMatchObject(names.map(() => ({ status: 'COMPLETED', totals, warnings: [] })));
    expect(await tables()).toEqual(names.map(() => GOOD_IDS));
  });
});
