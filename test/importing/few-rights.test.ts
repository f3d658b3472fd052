import { randomBytes } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { completed } from '../sql/support.js';
import { startApp } from '../support/app.js';
import { afterFile, describeEachServerDatabase, query } from '../support/databases.js';
import { lines } from '../support/table-jobs.js';
import { totals } from './follow-ups.js';
import { importer } from './support.js';

describeEachServerDatabase('A user who may not create tables', ({ kind, create }) => {
  let url, api;
  beforeAll(async () => {
    url = await create();
    const user = `chunkwise_test_${randomBytes(6).toString('hex')}`;
    // The administrator makes every table: the repository's, the target, and by a first load, the commit table.
    await query(url, 'CREATE TABLE shelf (id integer PRIMARY KEY)', `CREATE USER ${user}`);
    afterFile(() => query(url, ...(kind === 'postgres' ? [`DROP OWNED BY ${user}`] : []), `DROP USER ${user}`));
    const setUp = await startApp({ DATABASE_URL: url, DATA_SOURCES: `other=${url}` });
    completed(await setUp.launch('import-table', lines('id', 1), { table: 'shelf', dataSource: 'other' }));
    await setUp.close();
    const tables = kind === 'postgres' ? 'ALL TABLES IN SCHEMA public' : `${new URL(url).pathname.slice(1)}.*`;
    await query(url, `GRANT SELECT, INSERT, UPDATE, DELETE ON ${tables} TO ${user}`);
    if (kind === 'postgres') await query(url, 'REVOKE CREATE ON SCHEMA public FROM PUBLIC');
    const limitedUrl = Object.assign(new URL(url), { username: user }).href;
    api = importer(await startApp({ DATABASE_URL: limitedUrl, DATA_SOURCES: `other=${limitedUrl}` }));
  });

  test.each([{}, { dataSource: 'other' }])('gets a check of the file alone, and is told so: %o', async (place) => {
    const check = completed(await api.check('import-table', lines('id', 1, 2, 'x'), { table: 'shelf', ...place }));
    expect(check.totals).toEqual(totals(2, 0, 1));
    expect(check.warnings.filter((warning) => warning.startsWith('Not checked'))).toEqual([
      expect.stringMatching(/^Not checked: what shelf would refuse\. It cannot be copied for a check: .*denied/),
    ]);
    expect((await api.items(check)).map(({ id }) => Number(id))).toEqual([1, 2]);
    expect(await query(url, 'SELECT id FROM shelf')).toEqual([{ id: 1 }]);
    await api.delete(`/executions/${check.id}`).expect(204);
  });

  test('is told of the missing right by a check for a new table, and by an undoable launch', async () => {
    const failure = { status: 'FAILED', exitDescription: expect.stringContaining('denied') };
    expect(await api.check('import-table', lines('id', 2), { table: 'fresh' })).toMatchObject(failure);
    expect(await api.launch('import-table', lines('id', 2), { table: 'shelf', undoable: true })).toMatchObject(failure);
    expect(await query(url, 'SELECT id FROM shelf')).toEqual([{ id: 1 }]);
  });
});
