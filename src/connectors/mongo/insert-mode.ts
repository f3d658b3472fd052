import { createHash } from 'node:crypto';
import type { mongo } from 'mongoose';
import type { Awaitable } from '../../core/json.js';
import type { ItemPosition } from '../../core/writer.js';
import {
  bulkWrite,
  byRecord,
  retryClashes,
  type Entry,
  type Prepared,
  type Refused,
  type Target,
  type WriteMode,
} from './bulk.js';
import type { Fields, Stored } from './collection.js';
import { assertKey, assertStorable, throughSchema } from './documents.js';

/** Holds the derived id in a document whose `_id` is something else. */
const MARK_FIELD = '_chunkwise';

/**
 * Every document carries an id derived from its stream and its record. A document that is in the way and has the same
 * one is this item, written before a crash. Any other is a true duplicate.
 */
export class InsertMode implements WriteMode {
  private readonly base: bigint;

  constructor(
    private readonly target: Target,
    private readonly streamKey: string,
  ) {
    this.base = hashOf(streamKey);
  }

  prepare(fields: Fields, { record, part, key }: ItemPosition): Awaitable<Prepared> {
    const { model, bson } = this.target;
    // Counting up from a hash keeps all 96 bits between streams, and keeps a stream in input order within the index.
    const start = key === undefined ? this.base + (BigInt(record) << 24n) : hashOf(`${this.streamKey} ${key}`);
    const hex = BigInt.asUintN(96, start + BigInt(part)).toString(16);
    const mark = new bson.ObjectId(hex.padStart(24, '0'));
    const given = { ...fields, _id: fields._id ?? this.idFrom(mark) };
    assertKey(given, ['_id']);
    const insert = (document: Fields): Prepared => {
      document._id ??= given._id;
      document[MARK_FIELD] = given._id === mark ? undefined : mark;
      const filter = { _id: { $eq: document._id } };
      // A replay sends both.
      assertStorable({ filter, document }, bson);
      return { operation: { insertOne: { document: document as Stored } }, filter };
    };
    return model ? throughSchema(model, given).then(insert) : insert(given);
  }

  async write(entries: readonly Entry[]): Promise<Refused> {
    const { refused } = await bulkWrite(this.target, entries);
    if (refused.size === 0) return refused;
    // The attempt that commits decides the content, as it does for the SQL writers beside this one.
    const replays = await this.alreadyWritten([...refused.keys()]);
    for (const entry of replays) refused.delete(entry);
    for (const [{ index }, error] of (await bulkWrite(this.target, replays.map(asReplacement))).refused) {
      refused.set(
        replays.find((entry) => entry.index === index)!,
        error,
      );
    }

    const failed = byRecord(entries).filter((record) => record.some((entry) => refused.has(entry)));
    const stored = failed.flat().filter((entry) => !refused.has(entry) || replays.includes(entry));
    if (stored.length === 0) return refused;
    const { collection, writeConcern } = this.target;
    await collection.deleteMany({ _id: { $in: stored.map((entry) => documentOf(entry)._id) } }, { writeConcern });
    await retryClashes(this, failed, refused);
    return refused;
  }

  async writeIn(session: mongo.ClientSession, entries: readonly Entry[]): Promise<Refused> {
    const replays = new Set(await this.alreadyWritten(entries, session));
    const operations = entries.map((entry) => (replays.has(entry) ? asReplacement(entry) : entry));
    return (await bulkWrite(this.target, operations, session)).refused;
  }

  /** A schema's own default for `_id` is passed over, since it would give a replay another id. */
  private idFrom(mark: mongo.ObjectId): unknown {
    const type = this.target.model?.schema.path('_id')?.instance ?? 'ObjectId';
    if (type === 'ObjectId' || type === 'Mixed') return mark;
    return type === 'String' ? mark.toHexString() : undefined;
  }

  private async alreadyWritten(entries: readonly Entry[], session?: mongo.ClientSession): Promise<Entry[]> {
    const ids = entries.map((entry) => documentOf(entry)._id).filter(canBeId);
    const found = this.target.collection.find({ _id: { $in: ids } }, { projection: { [MARK_FIELD]: 1 }, session });
    const marks = new Set((await found.toArray()).map(markOf));
    return entries.filter((entry) => marks.has(markOf(documentOf(entry))));
  }
}

function documentOf({ operation }: Entry): Stored {
  return (operation as { insertOne: { document: Stored } }).insertOne.document;
}

function markOf(document: Fields): string {
  return String(document[MARK_FIELD] ?? document._id);
}

/** `$in` fails on what looks like an operator, and would match by a regular expression. */
function canBeId(id: unknown): boolean {
  return typeof id !== 'object' || !(id instanceof RegExp || Object.keys(id ?? {}).some((key) => key.startsWith('$')));
}

function asReplacement(entry: Entry): Entry {
  return { ...entry, operation: { replaceOne: { filter: entry.filter, replacement: documentOf(entry) } } };
}

function hashOf(text: string): bigint {
  return BigInt(`0x${createHash('sha256').update(text).digest('hex').slice(0, 24)}`);
}
