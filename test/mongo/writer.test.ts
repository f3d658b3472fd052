import { randomUUID } from 'node:crypto';
import { getConnectionToken } from '@nestjs/mongoose';
import { mongo as driver, Schema } from 'mongoose';
import { afterAll, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { FatalError, TransientError } from '../../src/index.js';
import { mongoWriter } from '../../src/mongo.js';
import { checkWriterContract } from '../../src/testing/writer-contract.js';
import { deliver } from '../support/deliver.js';
import { mongoApp, newMongoUrl, throughPort } from '../support/mongo.js';
import { startRelay } from '../support/relay.js';
import { describeWith } from '../support/servers.js';

const schemas = () => ({
  Person: new Schema(
    {
      code: { type: Number, unique: true },
      name: { type: String, required: true },
      level: { type: Number, default: 1 },
    },
    { timestamps: true },
  ),
  Ticket: new Schema({ _id: { type: String, default: () => randomUUID() }, name: String }),
});

function suite(server: string, transaction: boolean) {
  const url = newMongoUrl(server);
  let mongo, things;
  beforeAll(async () => {
    mongo = await mongoApp(url, schemas());
    things = mongo.collection('things');
    await things.createIndex({ u: 1 }, { unique: true, sparse: true });
  });
  beforeEach(() => things.deleteMany({}));
  afterAll(() => mongo.drop());

  const writer = (options) =>
    mongoWriter({ transaction, ...(options?.model ? {} : { collection: 'things' }), ...options });
  const write = (records, options, run = mongo.run(), first = 0) => deliver(writer(options), run, records, first);
  const stored = (projection = { _id: 0 }) => things.find({}, { projection, sort: { _id: 1 } }).toArray();
  const duplicate = (index, key) =>
    expect.stringMatching(`^${index} ConstraintError: another document already has .*${key}`);

  it.each([
    ['derived ids', {}, [{ u: 1 }, { u: 2 }, { n: 0 }, { n: 0 }]],
    ['ids of their own', {}, ['a', 'b', 'c', 'd'].map((_id) => ({ _id }))],
    ['upserts', { mode: 'upsert' }, [1, 2, 3, 4].map((_id) => ({ _id, u: _id }))],
  ])('keeps the restart contract with %s', async (_, options, items) => {
    const result = await checkWriterContract({
      items,
      writer: () => writer(options),
      chunkSizes: [2],
      run: { resolve: mongo.resolve },
      reset: () => things.deleteMany({}),
      result: () => stored({ _chunkwise: 0 }),
    });
    expect(result).toMatchObject(items);
  });

  it.each(['u', '_id'])('tells a replay from a true duplicate of %s, whatever the chunk borders', async (field) => {
    const items = [1, 2, 1, 3, 2].map((value, n) => ({ [field]: value, n }));
    expect(await write(items.slice(0, 4))).toEqual([duplicate(2, 1)]);
    expect(await write(items.slice(0, 1))).toEqual([]);
    expect(await write(items.slice(1), {}, mongo.run(), 1)).toEqual([duplicate(1, 1), duplicate(3, 2)]);
    expect(await write(items.slice(0, 1), {}, mongo.run({ streamKey: 'ff' }))).toEqual([duplicate(0, 1)]);
    expect((await stored()).map(({ n }) => n)).toEqual([0, 1, 3]);
  });

  it('keeps the content of the last attempt', async () => {
    await write([{ token: 'first' }]);
    await write([{ token: 'second' }]);
    expect(await stored()).toEqual([{ token: 'second' }]);
  });

  it('leaves nothing of a refused record, and does not hold its keys against later ones', async () => {
    const records = [{ u: 1 }, [{ u: 2 }, { u: 1 }, { u: 3 }], [{ u: 4 }, { u: 2 }], [{ u: 5 }, { 'a\0': 1 }]];
    for (let replay = 0; replay < 2; replay++) {
      const refusals = await write(records);
      expect(refusals.pop()).toMatch(/^7 InvalidRecordError: .*null bytes/);
      expect(refusals.join()).toMatch(/^([12] ConstraintError[^,]*,?)+$/);
      expect(await stored()).toEqual([{ u: 1 }, { u: 4 }, { u: 2 }]);
    }
  });

  it('puts back what the other upserts of a refused record changed', async () => {
    await things.insertMany([
      { _id: 1, u: 1 },
      { _id: 2, v: 'old' },
    ]);
    const records = [
      { _id: 2, w: 'kept' },
      [
        { _id: 2, v: 'new', x: 1 },
        { _id: 3, u: 3 },
        { _id: 4, u: 1 },
      ],
      { _id: 5, u: 3 },
    ];
    expect(await write(records, { mode: 'upsert' })).toEqual([duplicate(3, 1)]);
    expect(await stored({})).toEqual([
      { _id: 1, u: 1 },
      { _id: 2, v: 'old', w: 'kept' },
      { _id: 5, u: 3 },
    ]);
  });

  it('updates and deletes by key, and takes a key that looks like an operator for a value', async () => {
    await things.insertMany([1, 2, 3].map((k) => ({ _id: k, k })));
    expect(
      await write([{ k: 1, v: 1 }, { k: 9, v: 1 }, { k: 1, v: 2 }, { v: 3 }], { mode: 'update', key: 'k' }),
    ).toEqual([
      '1 ConstraintError: there is no document to update with {"k":9}',
      '3 InvalidRecordError: k: is part of the key, and has no value',
    ]);
    const convert = ({ code }) => ({ k: code });
    expect(
      await write([{ code: 2 }, { code: 2 }, { code: { $gt: 0 } }], { mode: 'delete', key: 'k', convert }),
    ).toEqual([]);
    expect(await stored()).toEqual([{ k: 1, v: 2 }, { k: 3 }]);
  });

  it("applies a model's casts, defaults and validators, and overwrites nothing with a default", async () => {
    const people = () =>
      mongo
        .collection('people')
        .find({}, { sort: { code: 1 } })
        .toArray();
    expect(await write([{ code: '1', name: 'Ada', level: 5, extra: 1 }, { code: 2 }], { model: 'Person' })).toEqual([
      '1 InvalidRecordError: name: Path `name` is required.',
    ]);
    const [ada] = await people();
    const dates = { createdAt: expect.any(Date), updatedAt: expect.any(Date) };
    expect(ada).toEqual({ _id: ada._id, code: 1, name: 'Ada', level: 5, __v: 0, ...dates });
    const upserts = [
      { code: '1', name: 'Ada L' },
      { code: 2, name: 'Bo' },
    ];
    expect(await write(upserts, { model: 'Person', mode: 'upsert', key: 'code' })).toEqual([]);
    expect(await write([{ code: 2, level: '2' }], { model: 'Person', mode: 'update', key: 'code' })).toEqual([]);
    const after = await people();
    expect(after).toMatchObject([
      { ...ada, name: 'Ada L', updatedAt: dates.updatedAt },
      { name: 'Bo', level: 2, ...dates },
    ]);
    expect(+after[0].updatedAt).toBeGreaterThan(+ada.updatedAt);
    await expect(write([], { model: 'Person', mode: 'upsert', key: 'cod' })).rejects.toThrow('"cod" is not a field');
  });

  it("does not let a schema's random default for _id double a replay", async () => {
    for (let replay = 0; replay < 2; replay++) expect(await write([{ name: 'a' }], { model: 'Ticket' })).toEqual([]);
    expect(await mongo.collection('tickets').countDocuments()).toBe(1);
  });

  it("refuses alone a document that is too large or fails the server's validator", async () => {
    await mongo.db.createCollection('checked', { validator: { $jsonSchema: { required: ['x'] } } });
    expect(await write([{ x: 'x'.repeat(2 ** 24) }, { y: 1 }, { x: 1 }], { collection: 'checked' })).toEqual([
      expect.stringMatching(/^0 InvalidRecordError: .*the limit is 16 MiB/),
      expect.stringMatching(/^1 ConstraintError: Document failed validation.*"x"/),
    ]);
    expect(await mongo.collection('checked').countDocuments()).toBe(1);
  });

  return { url, write, stored, mongo: () => mongo };
}

describeWith('TEST_MONGODB_URL', 'mongoWriter on a standalone server', (server) => {
  const { url, write, stored, mongo } = suite(server, false);

  it('goes on after a connection that dropped once the server had the documents', async () => {
    const relay = await startRelay(url);
    const remote = await mongoApp(throughPort(url, relay.port));
    relay.onRequest = (piece, link) => void (link.inserting = piece.includes('insert'));
    relay.onAnswer = (_piece, link) => link.inserting && 'cut';
    await expect(write([{ u: 1 }, { u: 2 }], {}, remote.run())).rejects.toThrow(TransientError);
    relay.onAnswer = undefined;
    expect(await write([{ u: 1 }, { u: 2 }], {}, remote.run())).toEqual([]);
    expect(await stored()).toEqual([{ u: 1 }, { u: 2 }]);
    await remote.close();
    await relay.close();
  });

  it('warns that it has no transactions', async () => {
    const run = mongo().run();
    expect(await write([{ u: 1 }], { transaction: true }, run)).toEqual([]);
    expect(run.warnings).toEqual([expect.stringContaining('things: written without transactions')]);
  });

  it('takes a write concern that is not met for a failure, never for a refusal', async () => {
    await expect(write([{ u: 1 }, { u: 1 }], { writeConcern: { w: 5, wtimeoutMS: 100 } })).rejects.toThrow(FatalError);
    expect(() => mongoWriter({ collection: 'things', writeConcern: { w: 0 } })).toThrow('goes unnoticed');
  });

  it.each([
    ['a document of exactly 16 MiB', {}, { x: 'x'.repeat(2 ** 24 - 30) }],
    ['an upsert whose key takes it over that', { mode: 'upsert', key: 'x' }, { x: 'x'.repeat(2 ** 23) }],
  ])('refuses alone %s', async (_, options, large) => {
    expect(await write([large, { x: 1 }], options)).toEqual([expect.stringMatching(/^0 InvalidRecordError: .*16 MiB/)]);
    expect(await stored()).toEqual([{ x: 1 }]);
  });

  it('refuses to insert into a time-series collection, where a replay would be stored twice', async () => {
    await mongo()
      .resolve(getConnectionToken())
      .db.createCollection('readings', { timeseries: { timeField: 'at' } });
    await expect(write([{ at: new Date(0) }], { collection: 'readings' })).rejects.toThrow('readings is a time-series');
    expect(await mongo().collection('readings').countDocuments()).toBe(0);
  });

  it('keeps the default write concern where only a time-out is given', async () => {
    const bulkWrite = vi.spyOn(driver.Collection.prototype, 'bulkWrite');
    await write([{ u: 1 }], { writeConcern: { wtimeoutMS: 9000 } });
    expect(bulkWrite.mock.calls[0][1].writeConcern).toEqual({ w: 'majority', journal: true, wtimeoutMS: 9000 });
    bulkWrite.mockRestore();
  });

  it("builds a model's index once what kept it from being built is gone", async () => {
    const badges = mongo().collection('badges');
    await badges.insertMany([1, 2].map((_id) => ({ _id, code: 1 })));
    const model = mongo()
      .resolve(getConnectionToken())
      .model('Badge', new Schema({ code: { type: Number, unique: true } }));
    const run = mongo().run({ resolve: () => model });
    await expect(write([{ code: 1 }], { model: 'Badge' }, run)).rejects.toThrow(FatalError);
    await badges.deleteOne({ _id: 2 });
    expect(await write([{ code: 1 }], { model: 'Badge' }, run)).toEqual([expect.stringMatching('^0 ConstraintError')]);
  });

  it('writes nothing once the run is aborted', async () => {
    await expect(write([{ u: 1 }], {}, mongo().run({ signal: AbortSignal.abort() }))).rejects.toThrow('aborted');
    expect(await stored()).toEqual([]);
  });
});

describeWith('TEST_MONGODB_REPLICA_SET_URL', 'mongoWriter in transactions', (server) => {
  const { url, write, stored } = suite(server, true);

  it('does not send the whole chunk again for each refusal', async () => {
    const items = Array.from({ length: 128 }, (_, n) => ({ u: n - (n % 2), n }));
    const bulkWrite = vi.spyOn(driver.Collection.prototype, 'bulkWrite');
    const refusals = await write(items);
    const sent = bulkWrite.mock.calls.flatMap(([operations]) => operations);
    bulkWrite.mockRestore();
    expect(refusals).toHaveLength(64);
    expect(await stored()).toEqual(items.filter(({ n }) => n % 2 === 0));
    expect(sent.length).toBeLessThan(items.length * 8);
  });

  it("splits a chunk that passes the server's limit on a transaction", async () => {
    const original = driver.Collection.prototype.bulkWrite;
    const tooSlow = new driver.MongoServerError({ message: 'exceeded its lifetime', code: 290 });
    const bulkWrite = vi
      .spyOn(driver.Collection.prototype, 'bulkWrite')
      .mockImplementation(function (operations, options) {
        return operations.length > 2 ? Promise.reject(tooSlow) : original.call(this, operations, options);
      });
    const items = [1, 2, 3, 4, 5].map((u) => ({ u }));
    const refusals = await write(items).finally(() => bulkWrite.mockRestore());
    expect(refusals).toEqual([]);
    expect(await stored()).toEqual(items);
  });

  it('shows nothing of a chunk before its transaction commits', async () => {
    const relay = await startRelay(url);
    const remote = await mongoApp(throughPort(url, relay.port));
    const committing = new Promise((resolve) => {
      relay.onRequest = (piece, link) => piece.includes('commitTransaction') && (resolve(link), 'hold');
    });
    const writing = write([{ u: 1 }, { u: 2 }], {}, remote.run());
    await committing;
    expect(await stored()).toEqual([]);
    relay.onRequest = undefined;
    relay.cutAll();
    expect(await writing).toEqual([]);
    expect(await stored()).toEqual([{ u: 1 }, { u: 2 }]);
    await remote.close();
    await relay.close();
  });
});
