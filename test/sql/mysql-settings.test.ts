import { DataSource } from 'typeorm';
import { beforeAll, expect, test } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { DATABASE_DISK_FULL_CODES, translateDriverError } from '../../src/database/driver-errors.js';
import { BATCH_ENTITIES, FatalError, job, TransientError } from '../../src/index.js';
import { createTextTable, queryReader, tableReader, tableWriter } from '../../src/sql.js';
import { startApp, startJobs } from '../support/app.js';
import { afterFile, describeEachMysql, query, serverDatabases } from '../support/databases.js';
import { employeeRow, employeeRows, employeesCsv } from '../support/employees.js';
import { unusualSettings, withSessionDefaults } from '../support/mysql.js';
import { describeWith } from '../support/servers.js';
import { completed, connect, range } from './support.js';

const SESSION = `SELECT CONNECTION_ID() AS id, @@sql_mode, @@time_zone, @@sql_select_limit, @@max_sort_length, @@autocommit,
  @@lc_messages, @@character_set_client, @@character_set_results, @@collation_connection, @@default_storage_engine`;

/** A data source as a host makes it, without the mark of one that comes from an address. */
async function hostDataSource(url, options = {}) {
  const own = connectionOptions(url);
  const extra = Object.fromEntries(Object.entries(own.extra));
  const dataSource = await new DataSource({ ...own, extra, ...options }).initialize();
  afterFile(() => dataSource.destroy());
  return dataSource;
}

test('a full disk, a limit of the account and a read-only server are told from other errors', () => {
  const translate = (errno, message) =>
    translateDriverError(Object.assign(new Error(message), { errno, sqlState: 'HY000' }));
  expect(translate(1226, "User 'a' has exceeded the 'max_user_connections' resource")).toBeInstanceOf(TransientError);
  expect(translate(1290, 'The MySQL server is running with the --super-read-only option')).toBeInstanceOf(
    TransientError,
  );
  expect(translate(1290, 'The MySQL server is running with the --secure-file-priv option')).toBeInstanceOf(FatalError);
  expect(DATABASE_DISK_FULL_CODES).toContain('ER_RECORD_FILE_FULL');
});

describeEachMysql('Unusual settings', ({ create }) => {
  let url, isMariaDb;
  beforeAll(async () => {
    url = await create();
    const [{ version }] = await query(url, 'ALTER DATABASE CHARACTER SET utf8mb4', 'SELECT VERSION() AS version');
    isMariaDb = version.includes('MariaDB');
  });

  test("change no value on a host's connection, which is left as it was", async () => {
    const columns = '(id int PRIMARY KEY, code char(5), body varchar(9), at timestamp NULL)';
    const rows = range(5).map((id) => `(${id}, 'a', '${id === 1 ? '' : '🙂\\\\'}', FROM_UNIXTIME(${id}))`);
    await query(
      url,
      `CREATE TABLE source ${columns}`,
      `CREATE TABLE target ${columns}`,
      `INSERT INTO source VALUES ${rows}`,
    );
    const host = await hostDataSource(withSessionDefaults(url, unusualSettings(isMariaDb)), { poolSize: 1 });
    const before = await host.query(SESSION);
    const read = [];
    const copy = job('copy').step('copy', (step) =>
      step
        .read(() => tableReader('source', { dataSource: 'host' }))
        .process((row) => (read.push(row), row.id === 5 ? { ...row, body: 'far too long' } : row))
        .write(() => tableWriter('target', { dataSource: 'host' }))
        .skip({ on: [Error], limit: 1 }),
    );
    const app = await startJobs([copy], { dataSources: { host } });

    expect(completed(await app.run('copy')).totals).toMatchObject({ records: 5, written: 4 });
    expect(read[1]).toEqual({ id: 2, code: 'a', body: '🙂\\', at: '1970-01-01 00:00:02' });
    expect(await query(url, 'SELECT * FROM target')).toEqual(await query(url, 'SELECT * FROM source WHERE id < 5'));
    expect(await host.query(SESSION)).toEqual(before);
  });

  test("leave NOW(), defaults and the meaning of quotes in the user's SQL as the server has them", async () => {
    await query(url, 'CREATE TABLE stamped (id int, at datetime DEFAULT CURRENT_TIMESTAMP)');
    const db = await connect(withSessionDefaults(url, `time_zone = '+05:00', sql_mode = 'ANSI_QUOTES'`));
    await db.write(tableWriter('stamped'), [{ id: 1 }]);
    const sql = `SELECT "id", ROUND(TIMESTAMPDIFF(MINUTE, UTC_TIMESTAMP(), at) / 60) AS ahead FROM stamped WHERE at <= NOW()`;
    expect(await db.read(queryReader(sql))).toEqual([{ id: 1, ahead: '5' }]);
  });

  test("a host's repository is refused where its plain queries would lose rows or writes", async () => {
    for (const [settings, name] of [
      ['autocommit = 0', 'autocommit'],
      ['sql_select_limit = 100', 'sql_select_limit'],
      [`sql_mode = ''`, 'STRICT_TRANS_TABLES'],
      [`sql_mode = 'STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES'`, 'NO_BACKSLASH_ESCAPES'],
    ]) {
      const dataSource = await hostDataSource(withSessionDefaults(url, settings), { entities: BATCH_ENTITIES });
      await expect(startJobs([], { dataSource }).then(() => 'started')).rejects.toThrow(name);
    }
  });

  test('a run that began in the zone of the server goes on in it', async () => {
    const rows = range(6).map((hour) => `(FROM_UNIXTIME(${hour * 3600}))`);
    await query(
      url,
      'CREATE TABLE hours (at timestamp PRIMARY KEY DEFAULT 20000101)',
      `INSERT INTO hours VALUES ${rows}`,
    );
    const db = await connect(withSessionDefaults(url, `time_zone = '+02:00'`));
    const readFrom = async (state) => {
      const reader = tableReader('hours');
      await reader.open(state, db.run);
      const { items } = await reader.read(2);
      return { hours: items.map(({ at }) => Number(at.slice(11, 13))), state: reader.checkpoint() };
    };
    const first = await readFrom(undefined);
    expect([first.hours, (await readFrom(first.state)).hours]).toEqual([
      [1, 2],
      [3, 4],
    ]);
    const older = await readFrom({ order: first.state.order, position: ['1970-01-01 04:00:00'] });
    expect([older.hours, (await readFrom(older.state)).hours]).toEqual([
      [5, 6],
      [7, 8],
    ]);
  });

  test('a transaction that cannot start leaves no lock on a pooled connection', async () => {
    const { database } = await connect(url);
    database.dataSource.subscribers.push({ beforeTransactionStart: () => Promise.reject(new Error('no start')) });
    const tag = new URL(url).pathname;
    await expect(database.write(async () => {}, tag)).rejects.toThrow('no start');
    expect(await query(url, `SELECT GET_LOCK('${tag} 0', 60) = 1 AS taken`)).toMatchObject([
      { taken: expect.toBeOneOf([1, '1']) },
    ]);
  });
});

describeWith('TEST_UNUSUAL_MYSQL_URL', 'A server that is set up badly', (serverUrl) => {
  const { create } = serverDatabases('mysql', serverUrl);

  test('holds the repository, and a reject still names its field', async () => {
    const app = await startApp({ DATABASE_URL: await create() });
    const file = employeesCsv(...employeeRows(9, "Zoë \\ O'🙂"), employeeRow(1));
    const { id } = completed(await app.launch('import-employees', file, { skipLimit: 1 }));
    expect((await app.all(`/executions/${id}/items`)).map(({ name }) => name)).toEqual(Array(9).fill("Zoë \\ O'🙂"));
    expect(await app.all(`/executions/${id}/rejects`)).toMatchObject([{ errors: [{ field: 'id' }] }]);
  });

  test('gets tables that can roll back', async () => {
    const db = await connect(await create());
    await createTextTable(db.run, 'made', ['a']);
    expect(await db.sql('SHOW TABLE STATUS')).toMatchObject([{ Name: 'made', Engine: 'InnoDB' }]);
  });

  test('gives and takes each TIMESTAMP of the hour that its clocks repeat', async () => {
    const db = await connect(await create());
    await db.sql('CREATE TABLE moments (at timestamp PRIMARY KEY DEFAULT 20000101) ENGINE=InnoDB');
    const times = range(12, 0).map((index) => Date.UTC(2021, 9, 30, 23, 40 + index * 20));
    const rows = times.map((time) => ({ at: new Date(time).toISOString().slice(0, 19).replace('T', ' ') }));
    await db.write(tableWriter('moments'), rows);
    const stored = await db.sql('SELECT UNIX_TIMESTAMP(at) AS seconds FROM moments');
    expect(stored.map(({ seconds }) => seconds * 1000)).toEqual(times);
    for (const size of [1, 2, 5]) expect(await db.read(tableReader('moments'), size)).toEqual(rows);
  });
});
