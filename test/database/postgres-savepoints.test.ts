import { DataSource } from 'typeorm';
import { expect, test } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { tableWriter } from '../../src/sql.js';
import { connect } from '../sql/support.js';
import { afterFile, serverDatabases } from '../support/databases.js';
import { describeWith } from '../support/servers.js';

describeWith('TEST_POSTGRES_URL', 'a rollback to a savepoint on PostgreSQL', (serverUrl) => {
  let shared;
  const connected = () => (shared ??= serverDatabases('postgres', serverUrl).create().then(connect));

  /** The setting in a transaction whose first statement has failed under a savepoint. */
  async function afterRollback(setting, options, subscribers = []) {
    const database = await Database.open(new DataSource({ ...connectionOptions((await connected()).url), ...options }));
    afterFile(() => database.dataSource.destroy());
    database.dataSource.subscribers.push(...subscribers);
    return database.transaction(async (transaction) => {
      const run = async (text) => (await transaction.runner()).query(text);
      await expect(transaction.savepoint(() => run('SELECT 1 / 0'))).rejects.toThrow('division by zero');
      return (await run(`SHOW ${setting}`))[0][setting];
    }, 'mine');
  }

  test("keeps the host's isolation level", async () => {
    expect(await afterRollback('transaction_isolation', { isolationLevel: 'SERIALIZABLE' })).toBe('serializable');
  });

  test("keeps what a host's subscriber sets at the start of each transaction", async () => {
    const subscriber = { afterTransactionStart: ({ manager }) => manager.query('SET LOCAL search_path = tenant') };
    expect(await afterRollback('search_path', {}, [subscriber])).toBe('tenant');
  });

  test('frees its rows at once, for a hook that changes them on another connection', async () => {
    const db = await connected();
    await db.sql('CREATE TABLE t (id int PRIMARY KEY, n int CHECK (n <> 13))');
    const writer = tableWriter('t');
    await writer.open(undefined, db.run);
    const insertElsewhere = (id) => db.sql(`SET LOCAL lock_timeout = 200; INSERT INTO t VALUES (${id}, 1)`);
    await db.database.transaction(async (transaction) => {
      const write = (id, n = 0) => writer.write([{ id, n }], { transaction, position: () => ({ record: 0 }) });
      await write(1);
      const refusedByUs = () => write(2).then(() => Promise.reject(new Error('refused')));
      await expect(transaction.savepoint(refusedByUs)).rejects.toThrow('refused');
      await insertElsewhere(2);
      const refusedByServer = () => write(3).then(() => write(4, 13));
      await expect(transaction.savepoint(refusedByServer)).rejects.toThrow('check constraint');
      await insertElsewhere(3);
      const refusedFurtherIn = () => write(5).then(() => transaction.savepoint(() => write(6, 13)));
      await expect(transaction.savepoint(refusedFurtherIn)).rejects.toThrow('check constraint');
      await insertElsewhere(5);
    });
    expect(await db.rows('t')).toEqual([{ id: 1, n: 0 }, ...[2, 3, 5].map((id) => ({ id, n: 1 }))]);
  });
});
