import { readdirSync } from 'node:fs';
import { MongooseModule } from '@nestjs/mongoose';
import { mongo as driver } from 'mongoose';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { Interruption } from '../../src/core/interruption.js';
import { job, mapWriter, readInTurn, TransientError, writeToAll } from '../../src/index.js';
import { mongoReader, mongoWriter } from '../../src/mongo.js';
import { LeasedStore } from '../../src/repository/leased-store.js';
import { tableWriter } from '../../src/sql.js';
import { LocalJournalFiles } from '../../src/storage/local/local-journal-files.js';
import { startJobs } from '../support/app.js';
import { query, sqliteDatabases, temporaryFolder } from '../support/databases.js';
import { mongoApp, newMongoUrl } from '../support/mongo.js';
import { newBucket } from '../support/s3.js';
import { describeWith } from '../support/servers.js';

const IDS = Array.from({ length: 20 }, (_, index) => index + 1);
const collection = 'todo';
const todo = (filter = {}, options = {}) => mongoReader({ collection, filter: { done: false, ...filter }, ...options });
const flag = (options = {}) =>
  mongoWriter({ collection, mode: 'update', convert: ({ _id }) => ({ _id, done: true }), ...options });
const remove = () => mongoWriter({ collection, mode: 'delete' });
const readAll = (step) => step.read(() => todo());
const inPairs = (step) =>
  readAll(step)
    .batch(2)
    .flatMap((pair) => pair);
const journalFilesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((path) => /journal.*content$/.test(path));

afterEach(() => vi.restoreAllMocks());

function useServer(server) {
  const url = newMongoUrl(server);
  let mongo;
  beforeAll(async () => {
    mongo = await mongoApp(url, {});
  });
  afterAll(() => mongo.drop());

  /** Copies `todo` to an SQL table. The flushes numbered in `crashes` fail, after MongoDB has been written. */
  async function prepare({ read = readAll, write = flag, crashes = [], Failure = TransientError, fields = {} }) {
    await mongo.collection(collection).deleteMany({});
    await mongo.collection(collection).insertMany(IDS.map((_id) => ({ _id, side: _id % 2, done: false, ...fields })));
    const databaseUrl = await sqliteDatabases.create();
    await query(databaseUrl, 'CREATE TABLE copy (id integer)');
    const sizes = [12, 2, 5];
    const fileCounts = [];
    let dataDir;
    const countFiles = () => void fileCounts.push(journalFilesIn(dataDir).length);
    let flushes = 0;
    const crash = {
      write() {},
      flush() {
        countFiles();
        if (crashes.includes(++flushes)) throw new Failure('before the commit');
      },
      finish: countFiles,
    };
    const copy = () => mapWriter(({ _id }) => [{ id: _id }], tableWriter('copy'));
    const definition = job('j').step('s', (step) =>
      read(step)
        .write(() => writeToAll(copy(), write(), crash))
        .chunk({ size: () => sizes.shift() ?? 3 }),
    );
    return {
      fileCounts,
      start(options = {}) {
        dataDir = temporaryFolder();
        return startJobs(
          [definition],
          { databaseUrl, dataDir, ...options },
          { imports: [MongooseModule.forRoot(url)] },
        );
      },
      copied: async () => (await query(databaseUrl, 'SELECT id FROM copy ORDER BY id')).map(({ id }) => id),
      countTodo: () => mongo.collection(collection).countDocuments({ done: false }),
    };
  }

  async function run(settings) {
    const { start, copied, countTodo, fileCounts } = await prepare(settings);
    const app = await start();
    const execution = await app.run('j');
    await app.close();
    return { execution, fileCounts, copied: await copied(), left: await countTodo() };
  }

  async function expectAllCopied(settings) {
    const { execution, copied, left, fileCounts } = await run(settings);
    expect(copied).toEqual(IDS);
    expect(execution).toMatchObject({ status: 'COMPLETED', totals: { records: 20, written: 20 }, warnings: [] });
    expect(left).toBe(0);
    expect(fileCounts.at(-1)).toBe(0);
  }

  return { prepare, run, expectAllCopied };
}

describeWith('TEST_MONGODB_URL', 'a step that takes documents out of its input', (server) => {
  const { prepare, run, expectAllCopied } = useServer(server);
  const inTurn = (step) => step.read(() => readInTurn(todo({ side: 0 }), [], todo({ side: 1 })));
  const untilNow = (step) => step.read(() => todo({ at: { $lte: new Date() } }));
  const withoutHooks = () => {
    const { open, deliver, finish } = remove();
    return { open, deliver, finish };
  };

  it.each([
    ['flags', { crashes: [1, 2, 4] }],
    ['deletes', { write: remove, crashes: [2, 3, 5] }],
    ['groups', { read: inPairs, crashes: [1, 3, 5] }],
    ['reads in turn', { read: inTurn, crashes: [1, 3, 4] }],
    ['filters by the time', { read: untilNow, fields: { at: new Date(0) }, crashes: [1] }],
    ['wraps its writer', { write: withoutHooks, crashes: [1, 3] }],
  ])('%s, and gives them all to its totals and its other targets', (_, settings) => expectAllCopied(settings));

  it('counts replayed documents towards skip and limit', async () => {
    const read = (step) => step.read(() => todo({}, { skip: 2, limit: 15 }));
    const { copied, left } = await run({ read, crashes: [1, 3] });
    expect(copied).toEqual(IDS.slice(2, 17));
    expect(left).toBe(5);
  });

  it('replays documents with their types, as they were before a processor changed them', async () => {
    const fields = {
      id: new driver.ObjectId(),
      long: driver.Long.fromString('9007199254740993'),
      price: driver.Decimal128.fromString('1.10'),
      nested: [{ at: new Date(5), bytes: new driver.Binary(Buffer.from('é')), zero: -0, none: null }],
    };
    const seen = [];
    const read = (step) =>
      readAll(step).process((document) => {
        if (document._id === 1) seen.push(driver.BSON.EJSON.stringify(document, { relaxed: false }));
        document.nested.pop();
        return document;
      });
    await expectAllCopied({ read, fields, crashes: [1] });
    expect(seen).toEqual([expect.stringContaining('9007199254740993'), seen[0]]);
  });

  it('keeps one chunk at a time, and nothing for a step that writes elsewhere', async () => {
    expect((await run({})).fileCounts).toEqual([1, 1, 0]);
    const readAllFiles = vi.spyOn(LocalJournalFiles.prototype, 'readAll');
    const { fileCounts, copied } = await run({ write: () => mongoWriter({ collection: 'other' }), crashes: [2] });
    expect(copied).toEqual(IDS);
    expect(Math.max(...fileCounts)).toBe(0);
    expect(readAllFiles).not.toHaveBeenCalled();
  });

  it('replays what a former owner has stored meanwhile', async () => {
    const { create } = LocalJournalFiles.prototype;
    vi.spyOn(LocalJournalFiles.prototype, 'create').mockImplementationOnce(async function (name, content) {
      await create.call(this, name, content);
      return create.call(this, name, Buffer.from('too late'));
    });
    await expectAllCopied({});
  });

  it('leaves the documents alone once it has been taken over', async () => {
    const { start, countTodo } = await prepare({});
    const assertOwner = vi.spyOn(LeasedStore.prototype, 'assertOwner').mockRejectedValue(new Interruption('takeover'));
    const app = await start();
    await app.launcher.launch('j');
    await vi.waitFor(() => expect(assertOwner).toHaveBeenCalled(), 10_000);
    await app.close();
    expect(await countTodo()).toBe(20);
  });

  it('goes on with a warning where the data folder is read-only', async () => {
    const error = Object.assign(new Error('read-only file system'), { code: 'EROFS', syscall: 'mkdir' });
    vi.spyOn(LocalJournalFiles.prototype, 'create').mockRejectedValue(error);
    const { execution, copied } = await run({});
    expect(copied).toEqual(IDS);
    expect(execution.warnings).toEqual([expect.stringContaining('Make DATA_DIR writable')]);
  });

  describeWith('TEST_S3_URL', 'with files in a bucket', (s3Server) => {
    it('is restarted on another machine', async () => {
      const store = await newBucket(s3Server);
      const storage = { storageUrl: store.url, s3Connection: store.connection };
      const { start, copied } = await prepare({ write: remove, crashes: [2], Failure: Error });
      const first = await start(storage);
      const failed = await first.run('j');
      await first.close();
      expect(failed.status).toBe('FAILED');
      expect(await store.keys('work/')).toHaveLength(1);
      const second = await start(storage);
      expect(await second.restart(failed.id)).toMatchObject({ status: 'COMPLETED', totals: { records: 20 } });
      await second.close();
      expect(await copied()).toEqual(IDS);
      expect(await store.keys('work/')).toEqual([]);
    });
  });
});

describeWith('TEST_MONGODB_REPLICA_SET_URL', 'a step that flags its input in transactions', (server) => {
  const { expectAllCopied } = useServer(server);
  it('gives it all to its totals and its other targets', () =>
    expectAllCopied({ write: () => flag({ transaction: true }), crashes: [1, 2, 4] }));
});
