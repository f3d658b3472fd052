import { setTimeout as sleep } from 'node:timers/promises';
import { DataSource, EntitySchema } from 'typeorm';
import { beforeEach, expect, test } from 'vitest';
import { ConstraintError, FatalError } from '../../src/core/errors.js';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { migrate } from '../../src/database/migrate.js';
import { updateInChain } from '../../src/database/update-chain.js';
import { afterFile, describeEachDatabase, query, sqliteDatabases } from '../support/databases.js';

async function open(url, entities = []) {
  const database = await Database.open(new DataSource({ ...connectionOptions(url), entities }));
  afterFile(() => database.dataSource.destroy());
  return database;
}

async function withTable(url) {
  await query(url, 'CREATE TABLE t (n integer PRIMARY KEY)');
  return open(url);
}

const insert = async (transaction, n) => (await transaction.runner()).query(`INSERT INTO t VALUES (${n})`);
const stored = async ({ dataSource }) => (await dataSource.query('SELECT n FROM t ORDER BY n')).map(({ n }) => n);

describeEachDatabase('transactions', (databases) => {
  let url;
  let database;
  beforeEach(async () => {
    url = await databases.create();
    database = await withTable(url);
  });

  test("that interleave keep their own rows and no one else's, the host's too", async () => {
    const work = async (manager, n) => {
      await manager.query(`INSERT INTO t VALUES (${n})`);
      await sleep(5);
      if (n % 2) throw new Error('odd');
    };
    await Promise.allSettled([
      ...[0, 1, 2, 3].map((n) => database.write((manager) => work(manager, n))),
      ...[4, 5].map((n) => database.dataSource.transaction((manager) => work(manager, n))),
      sleep(7).then(() => database.dataSource.query('INSERT INTO t VALUES (6)')),
    ]);
    expect(await stored(database)).toEqual([0, 2, 4, 6]);
  });

  test('show nothing before the commit', async () => {
    await database.transaction(async (transaction) => {
      await insert(transaction, 1);
      expect(await stored(database)).toEqual([]);
    });
    expect(await stored(database)).toEqual([1]);
  });

  test('roll back to a savepoint that was set before their first statement, and undo in reverse', async () => {
    const undone = [];
    await database.transaction(async (transaction) => {
      transaction.onRollback(() => undone.push('outside'));
      const failing = transaction.savepoint(async () => {
        transaction.onRollback(() => undone.push('first'));
        await transaction.savepoint(() => insert(transaction, 1));
        transaction.onRollback(() => undone.push('second'));
        await insert(transaction, 1);
      });
      await expect(failing).rejects.toThrow();
      await insert(transaction, 2);
    });
    expect(undone).toEqual(['second', 'first']);
    expect(await stored(database)).toEqual([2]);
  });

  test('keep what a released savepoint wrote when the next one fails, and can still be evicted', async () => {
    const failing = (transaction, n) =>
      transaction.savepoint(() => insert(transaction, n).then(() => insert(transaction, n)));
    await database.transaction(async (transaction) => {
      await expect(failing(transaction, 1)).rejects.toThrow();
      await transaction.savepoint(() => insert(transaction, 2));
      await expect(failing(transaction, 3)).rejects.toThrow();
    }, "it's mine");
    await database.transaction(async (transaction) => {
      await transaction.savepoint(() => insert(transaction, 4));
      await expect(failing(transaction, 5)).rejects.toThrow();
    });
    expect(await stored(database)).toEqual([2, 4]);
    if (databases.kind === 'sqlite') return;
    const evicted = database.transaction(async (transaction) => {
      await failing(transaction, 6).catch(() => {});
      await insert(transaction, 7);
      await database.dialect.evict(database.dataSource, 'mine');
      await sleep(100);
    }, 'mine');
    await expect(evicted).rejects.toThrow();
    expect(await stored(database)).toEqual([2, 4]);
  });

  test('hold what is written in bulk, also after a savepoint that sent nothing', async () => {
    const each = (transaction, n) =>
      transaction.bulkWriter().then((writer) => writer.runForEach([`INSERT INTO t VALUES (${n})`], [0]));
    const abandoned = database.transaction(async (transaction) => {
      const idle = () => transaction.bulkWriter().then(() => Promise.reject(new Error('idle')));
      await expect(transaction.savepoint(idle)).rejects.toThrow('idle');
      await transaction.savepoint(() => each(transaction, 1));
      throw new Error('abandoned');
    });
    await expect(abandoned).rejects.toThrow('abandoned');
    await database.transaction((transaction) => each(transaction, 2));
    expect(await stored(database)).toEqual([2]);
  });

  test("take in what a host's subscriber does at their start", async () => {
    database.dataSource.subscribers.push({
      afterTransactionStart: ({ manager }) => manager.query('INSERT INTO t VALUES (1)'),
    });
    const abandoned = database.transaction((transaction) =>
      insert(transaction, 2).then(() => Promise.reject(new Error('no'))),
    );
    await expect(abandoned).rejects.toThrow('no');
    expect(await stored(database)).toEqual([]);
    await database.transaction(async (transaction) => {
      await expect(transaction.savepoint(() => insert(transaction, 1))).rejects.toThrow();
      await insert(transaction, 3);
    });
    expect(await stored(database)).toEqual([1, 3]);
  });

  test('update rows in a chain that ends at the first one missing', async () => {
    const entity = new EntitySchema({ name: 't', columns: { n: { type: 'integer', primary: true } } });
    const chained = await open(url, [entity]);
    const numbers = Array.from({ length: 50 }, (_, n) => n);
    await query(url, `INSERT INTO t VALUES (${numbers.filter((n) => n !== 45).join('), (')})`);
    const updates = numbers.map((n) => ({ entity, where: { n }, values: { n: n % 2 ? n + 100 : () => 'n + 100' } }));
    expect(await chained.write((manager) => updateInChain(manager, updates))).toBe(45);
    expect(await stored(database)).toEqual([...numbers.slice(46), ...numbers.slice(0, 45).map((n) => n + 100)]);
  });

  test('tell a bad record from a fault of the set-up', async () => {
    await expect(database.use((m) => m.query('INSERT INTO t VALUES (1), (1)'))).rejects.toThrow(ConstraintError);
    await expect(database.use((m) => m.query('INSERT INTO missing VALUES (1)'))).rejects.toThrow(FatalError);
  });

  test('of two connection pools take turns without blocking the process', async () => {
    const other = await open(url);
    const slowly = (each, n) => each.transaction((transaction) => insert(transaction, n).then(() => sleep(20)));
    await Promise.all([slowly(database, 1), slowly(other, 2), slowly(database, 3), slowly(other, 4)]);
    expect(await stored(database)).toEqual([1, 2, 3, 4]);
  });

  test('run each migration once however many start together, and refuse a newer database', async () => {
    class AddRow {
      name = 'add-row';
      up = (runner) => runner.query('INSERT INTO t VALUES (1)');
    }
    const all = [database, await open(url), await open(url)];
    expect((await Promise.all(all.map((each) => migrate(each, 'test', [AddRow])))).flat()).toEqual(['test/add-row']);
    await expect(migrate(database, 'test', [])).rejects.toThrow(/newer version/);
  });
});

test('on SQLite, a write that waits for the transaction it was called from is told so', async () => {
  const database = await withTable(await sqliteDatabases.create());
  const nested = database.transaction(async (transaction) => {
    await insert(transaction, 1);
    await database.dataSource.query('INSERT INTO t VALUES (2)');
  });
  await expect(nested).rejects.toThrow(/entityManagerOf/);
  await database.dataSource.query('INSERT INTO t VALUES (3)');
  expect(await stored(database)).toEqual([3]);
});
