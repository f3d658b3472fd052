import { Schema, Types } from 'mongoose';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { UNLIMITED_BUDGET } from '../../src/core/readers/resumable-reader.js';
import { BadRecord, InvalidRecordError, TransientError } from '../../src/index.js';
import { mongoItems, mongoReader } from '../../src/mongo.js';
import { checkReaderContract } from '../../src/testing/reader-contract.js';
import { mongoApp, newMongoUrl, throughPort } from '../support/mongo.js';
import { startRelay } from '../support/relay.js';
import { describeWith } from '../support/servers.js';

describeWith('TEST_MONGODB_URL', 'mongoReader', (server) => {
  const url = newMongoUrl(server);
  let mongo;
  beforeAll(async () => {
    mongo = await mongoApp(url, { Book: new Schema({ _id: Number, year: Number, shelf: String }) });
    const books = [1, 2, 3, 4, 5, 6].map((_id) => ({
      _id,
      year: 2000 + (_id % 3),
      shelf: 'ab'[_id % 2],
      tags: [1, 2],
    }));
    await mongo.collection('books').insertMany(books);
  });
  afterAll(() => mongo.drop());

  const contract = (options) =>
    checkReaderContract({ reader: () => mongoReader(options), run: { resolve: mongo.resolve }, chunkSizes: [2] });

  /** Reads with a new reader for every chunk, or with one throughout. */
  async function readAll(options, { size = 1, reopen = true, each = async (_items) => {} } = {}) {
    const all = [];
    for (let state, reader; ;) {
      if (reopen || !reader) await (reader = mongoReader(options)).open(state, mongo.run());
      const { items } = await reader.read(size, UNLIMITED_BUDGET);
      state = JSON.parse(JSON.stringify(reader.checkpoint()));
      if (reopen || items.length === 0) await reader.close();
      if (items.length === 0) return all;
      all.push(...items);
      await each(items);
    }
  }

  it('keeps the restart contract with a sort key that repeats and is projected away', async () => {
    const options = { collection: 'books', sort: { year: -1, shelf: 1 }, projection: { _id: 1 }, batchSize: 2 };
    expect(await contract(options)).toEqual([2, 5, 4, 1, 6, 3].map((_id) => ({ _id })));
  });

  it("casts the filter by the model's schema, and counts skip and limit over restarts", async () => {
    const options = { model: 'Book', filter: { _id: { $gt: '1' } }, skip: 1, limit: 3, convert: ({ _id }) => _id };
    expect(await contract(options)).toEqual([3, 4, 5]);
  });

  it('leaves out the fields that the projection excludes', async () => {
    const options = { collection: 'books', projection: { _id: 0, tags: 0 }, limit: 1 };
    expect(await readAll(options)).toEqual([{ year: 2001, shelf: 'b' }]);
  });

  it('reads an aggregation in the order of its last $sort', async () => {
    const pipeline = [{ $group: { _id: '$year', total: { $sum: '$_id' } } }, { $sort: { total: -1 } }];
    expect(await contract({ collection: 'books', pipeline })).toEqual([
      { _id: 2000, total: 9 },
      { _id: 2002, total: 7 },
      { _id: 2001, total: 5 },
    ]);
  });

  it('refuses an order in which a restart would lose results', async () => {
    const pipeline = [{ $unwind: { path: '$tags', includeArrayIndex: 'n' } }];
    await expect(readAll({ collection: 'books', pipeline })).rejects.toThrow('Add a field to `sort`');
    expect(await readAll({ collection: 'books', pipeline, sort: { _id: 1, n: 1 } })).toHaveLength(12);
    await expect(readAll({ collection: 'books', sort: { tags: 1 } })).rejects.toThrow(
      '"tags": one has a value of type Array',
    );
  });

  it.each([1, -1])('loses nothing among missing values and mixed types, direction %i', async (direction) => {
    const values = [null, undefined, NaN, -Infinity, 1, 1, 2n ** 60n, 2n ** 60n + 1n, new Types.Decimal128('1.5')];
    values.push('', '$a', { $x: 1 }, Buffer.from('a'), new Types.ObjectId(), false, true, new Date(0), new Date(1));
    const collection = `mixed${direction}`;
    const documents = values.map((k, n) => ({ _id: n % 2 ? n : `id${n}`, n, a: k === undefined ? {} : { k } }));
    await mongo.collection(collection).insertMany(documents);
    const options = { collection, sort: { 'a.k': direction }, convert: ({ n }) => n };
    const unbroken = await readAll(options, { reopen: false });
    expect(unbroken).toHaveLength(values.length);
    expect(await readAll(options)).toEqual(unbroken);
  });

  it.each([true, false])('reads them all while each is flagged out of the filter (restarts: %s)', async (reopen) => {
    const collection = mongo.collection(`flagged${reopen}`);
    await collection.createIndex({ sent: 1, _id: 1 });
    await collection.insertMany(Array.from({ length: 50 }, (_, _id) => ({ _id, sent: false })));
    const each = (ids) => collection.updateMany({ _id: { $in: ids } }, { $set: { sent: true } });
    const options = {
      collection: `flagged${reopen}`,
      filter: { sent: false },
      batchSize: 5,
      convert: ({ _id }) => _id,
    };
    expect(await readAll(options, { size: 7, reopen, each })).toEqual([...Array(50).keys()]);
  });

  it('hands over a document that cannot be converted as a bad record', async () => {
    const convert = ({ _id }) => {
      if (_id === 2) throw new InvalidRecordError('no');
      return _id;
    };
    const items = await readAll({ collection: 'books', projection: { year: 1 }, limit: 3, convert }, { size: 3 });
    expect(items).toEqual([1, new BadRecord(new InvalidRecordError('no'), { raw: '{"_id":2,"year":2002}' }), 3]);
  });

  it('takes a dropped connection for a fault that may pass', async () => {
    const relay = await startRelay(url);
    const remote = await mongoApp(throughPort(url, relay.port), {}, 'archive');
    relay.onRequest = (piece) => piece.includes('getMore') && 'cut';
    const reader = mongoReader({ collection: 'books', connection: 'archive', batchSize: 2 });
    await reader.open(undefined, remote.run());
    await expect(reader.read(5, UNLIMITED_BUDGET)).rejects.toThrow(TransientError);
    expect(reader.checkpoint()).toEqual({ count: 0 });
    await reader.close();
    await remote.close();
    await relay.close();
  });

  it('hands over no more than its budget, but always a document', async () => {
    await mongo.collection('large').insertMany([1, 2, 3, 4, 5, 6].map((_id) => ({ _id, text: 'x'.repeat(1000) })));
    const reader = mongoReader({ collection: 'large', convert: ({ _id }) => _id });
    await reader.open(undefined, mongo.run());
    expect(await reader.read(100, { ...UNLIMITED_BUDGET, bytes: 2000 })).toMatchObject({ items: [1, 2], bytes: 2050 });
    expect(await reader.read(100, { ...UNLIMITED_BUDGET, bytes: 1 })).toMatchObject({ items: [3] });
    expect(await reader.read(100, { ...UNLIMITED_BUDGET, deadline: 0 })).toMatchObject({ items: [4] });
    await reader.close();
    await reader.open(reader.checkpoint(), mongo.run());
    expect(await reader.read(100, UNLIMITED_BUDGET)).toMatchObject({ items: [5, 6] });
  });

  it('does not take a connection that was closed for the end of the input', async () => {
    const other = await mongoApp(url);
    const reader = mongoReader({ collection: 'books' });
    await reader.open(undefined, other.run());
    await other.close();
    await expect(reader.read(5, UNLIMITED_BUDGET)).rejects.toThrow('closed before its end');
  });

  it('says what is missing from the set-up', async () => {
    await expect(readAll({ model: 'Film' })).rejects.toThrow('no Mongoose model "Film". Register it with');
    await expect(readAll({ collection: 'books', connection: 'old' })).rejects.toThrow('connection name "old"');
    expect(() => mongoReader({ collection: 'books', limit: -1 })).toThrow('limit must be a whole number from 0 up');
  });

  it("pages through one launch's items", async () => {
    await mongo
      .collection('items')
      .insertMany([1, 2, 3, 4, 5].map((_id) => ({ _id, instanceId: _id === 2 ? '8' : '7' })));
    const page = (cursor) =>
      mongoItems({ collection: 'items' })({ instanceId: '7', cursor, limit: 2, resolve: mongo.resolve });
    const first = await page();
    await expect(page('nonsense')).rejects.toThrow('cursor');
    expect(first.items).toEqual([{ _id: 1 }, { _id: 3 }]);
    expect(await page(first.next)).toEqual({ items: [{ _id: 4 }, { _id: 5 }], next: null });
  });
});
