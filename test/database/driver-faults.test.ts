import { once } from 'node:events';
import { createServer } from 'node:net';
import { DataSource } from 'typeorm';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { Databases } from '../../src/database/databases.js';
import { translateDriverError } from '../../src/database/driver-errors.js';
import { Semaphore } from '../../src/database/semaphore.js';
import { job, TransientError } from '../../src/index.js';
import { fail, gate, start } from '../model/harness.js';
import { afterFile, describeEachServerDatabase, query, sqliteDatabases } from '../support/databases.js';
import { startRelay } from '../support/relay.js';

async function open(url, options = {}) {
  await query(url, 'CREATE TABLE t (n integer PRIMARY KEY)');
  const database = await Database.open(new DataSource({ ...connectionOptions(url), ...options }));
  afterFile(() => database.dataSource.destroy());
  return database;
}

const insert = async (transaction, n) => (await transaction.runner()).query(`INSERT INTO t VALUES (${n})`);

test('gives up on a PostgreSQL server that never answers', async () => {
  const silent = createServer().listen(0, '127.0.0.1');
  await once(silent, 'listening');
  onTestFinished(() => void (vi.useRealTimers(), silent.close()));
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const databases = new Databases({}, { silent: `postgres://127.0.0.1:${silent.address().port}/none` });
  const failure = databases.get('silent').catch((error) => error);
  await once(silent, 'connection');
  vi.advanceTimersByTime(60_000);
  expect(await failure).toBeInstanceOf(TransientError);
});

test.each([
  ['shuts down', 'C57P01\0Mterminating connection due to administrator command'],
  ['runs out of disk', 'CXX000\0Mcould not write init file\0Rwrite_item'],
])('a PostgreSQL server that %s as a login ends is a lost connection, and no uncaught error', async (_, fields) => {
  const message = (type, body) => {
    const head = Buffer.from(`${type}....`);
    head.writeInt32BE(body.length + 4, 1);
    return Buffer.concat([head, Buffer.from(body)]);
  };
  const ending = message('E', `SFATAL\0${fields}\0\0`);
  const isLoggedIn = fields.includes('57P01');
  const packet = Buffer.concat([message('R', '\0\0\0\0'), ...(isLoggedIn ? [message('Z', 'I')] : []), ending]);
  const server = createServer((socket) => socket.on('error', () => {}).once('data', () => socket.end(packet)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const databases = new Databases(
    {},
    { ending: `postgres://u@127.0.0.1:${server.address().port}/none?sslmode=disable` },
  );
  await expect(databases.get('ending')).rejects.toBeInstanceOf(TransientError);
});

test('a runner that TypeORM has released counts as a lost connection, through its entity manager too', async () => {
  const runner = { isReleased: true };
  const { dataSource } = await open(await sqliteDatabases.create());
  const error = await dataSource.query('SELECT 1', [], runner).catch((error) => error);
  expect(translateDriverError(error)).toBeInstanceOf(TransientError);
});

test('two transactions that write to two SQLite files in opposite orders both commit', async () => {
  const [own, other] = [await open(await sqliteDatabases.create()), await open(await sqliteDatabases.create())];
  const hold = gate();
  const first = own.transaction(async (transaction) => {
    await insert(transaction, 1);
    await hold.pass();
    const companion = transaction.companion(other, 'first');
    await insert(companion, 1);
    await companion.commit();
  });
  await hold.reached;
  const second = own.transaction(async (transaction) => {
    const companion = transaction.companion(other, 'second');
    setImmediate(hold.open);
    await insert(companion, 2);
    await insert(transaction, 2);
    await companion.commit();
  });
  await Promise.all([first, second]);
  expect(await other.dataSource.query('SELECT n FROM t ORDER BY n')).toEqual([{ n: 1 }, { n: 2 }]);
});

test('a wait for a connection ends with the signal, and takes no place from the next', async () => {
  const [places, control] = [new Semaphore(1), new AbortController()];
  const release = await places.acquire();
  const [stopped, next] = [places.acquire(control.signal), places.acquire()];
  control.abort(new Error('stopped'));
  await expect(stopped).rejects.toThrow('stopped');
  release();
  expect(await next).toBeTypeOf('function');
});

describeEachServerDatabase('driver faults', (databases) => {
  test('a connection whose rollback failed is not used again', async () => {
    const database = await open(await databases.create(), { poolSize: 1 });
    database.dataSource.subscribers.push({ beforeTransactionRollback: () => fail(new Error('timed out')) });
    const failing = database.transaction((transaction) => insert(transaction, 1).then(() => fail(new Error('bad'))));
    await expect(failing).rejects.toThrow('bad');
    await database.transaction((transaction) => insert(transaction, 2));
    expect(await database.dataSource.query('SELECT n FROM t')).toEqual([{ n: 2 }]);
  });

  if (databases.kind === 'mysql') {
    test('a last error packet and then a reset end no process', async () => {
      const runner = (await open(await databases.create())).dataSource.createQueryRunner();
      const connection = await runner.connect();
      await runner.release();
      connection.protocolError('The client was disconnected by the server because of inactivity.');
      expect(() => connection.stream.emit('error', new Error('read ECONNRESET'))).not.toThrow();
    });
  }

  test("a launch whose commit's answer is lost is accepted", async () => {
    const url = new URL(await databases.create());
    const relay = await startRelay(url.href);
    afterFile(relay.close);
    const idle = job('idle').step('idle', (step) => step.tasklet(() => {}));
    const app = await start(idle, { databaseUrl: Object.assign(url, { port: relay.port }).href, role: 'api' });
    let cuts = 0;
    relay.onRequest = (piece, link) => void (link.isCommitting = piece.includes('COMMIT') && !piece.includes('READ'));
    relay.onAnswer = (_, link) => (link.isCommitting && ++cuts ? 'cut' : undefined);
    const { id } = await app.launcher.launch('idle');
    expect([cuts, (await app.operator.list()).items.map((each) => each.id)]).toEqual([1, [id]]);
  });

  test('an end is recorded whatever its text, and a key that cannot be stored is named', async () => {
    const tasklet = (name, work) => job(name).step('only', (step) => step.tasklet(work));
    const jobs = [
      tasklet('nul', () => fail(new Error('bad \0 byte'))).listener({ afterJob: () => `\0${'x'.repeat(20e6)}` }),
      tasklet('key', () => {}).listener({ afterJob: (_, run) => void (run.jobContext['k'.repeat(256)] = 1) }),
    ];
    const app = await start(jobs, { databaseUrl: await databases.create() });
    expect(await app.run('nul')).toMatchObject({ status: 'FAILED', exitDescription: 'bad \uFFFD byte' });
    expect((await app.run('key')).exitDescription).toContain('a key has 255 characters at most');
  });
});
