import { createHash } from 'node:crypto';
import type { mongo } from 'mongoose';
import type { Awaitable } from '../../core/json.js';
import { isInstanceOf } from '../../core/realms.js';
import type { ItemPosition } from '../../core/writer.js';
import {
  bulkWrite,
  groupByRecord,
  retryDuplicateKeys,
  type Entry,
  type PreparedOperation,
  type RefusedEntries,
  type Target,
  type WriteMode,
} from './bulk.js';
import type { Fields, StoredDocument } from './collection.js';
import { assertKey, assertStorable, applySchema } from './documents.js';

/** Holds the derived id in a document whose `_id` is something else. */
const MARKER_FIELD = '_chunkwise';
const OBJECT_ID_BITS = 96;
const OBJECT_ID_HEX_DIGITS = 24;
/** The low bits of a derived id, which number the items that one record was split into. */
const PART_BITS = 24n;

/**
 * Inserts documents so that a replay after a crash does not store them twice. Every document carries a marker: an id
 * derived from its stream and its record. When an insert conflicts with a document that has the same marker, that
 * document is this very item, written before the crash. Any other conflict is a true duplicate.
 */
export class InsertMode implements WriteMode {
  private readonly streamHash: bigint;

  constructor(
    private readonly target: Target,
    private readonly streamKey: string,
  ) {
    this.streamHash = hashOf(streamKey);
  }

  prepare(fields: Fields, { record, part, key }: ItemPosition): Awaitable<PreparedOperation> {
    const { model, bson } = this.target;
    // Counting up from a hash keeps all 96 bits between streams, and keeps a stream in input order within the index.
    const recordId =
      key === undefined ? this.streamHash + (BigInt(record) << PART_BITS) : hashOf(`${this.streamKey} ${key}`);
    const hex = BigInt.asUintN(OBJECT_ID_BITS, recordId + BigInt(part)).toString(16);
    const marker = new bson.ObjectId(hex.padStart(OBJECT_ID_HEX_DIGITS, '0'));
    const fieldsWithId = { ...fields, _id: fields._id ?? this.idFrom(marker) };
    assertKey(fieldsWithId, ['_id']);
    const toInsert = (document: Fields): PreparedOperation => {
      document._id ??= fieldsWithId._id;
      document[MARKER_FIELD] = fieldsWithId._id === marker ? undefined : marker;
      const filter = { _id: { $eq: document._id } };
      // A replay sends the filter as well as the document, so the two must fit in one statement.
      assertStorable({ filter, document }, bson);
      return { operation: { insertOne: { document: document as StoredDocument } }, filter };
    };
    return model ? applySchema(model, fieldsWithId).then(toInsert) : toInsert(fieldsWithId);
  }

  async write(entries: readonly Entry[]): Promise<RefusedEntries> {
    const { refused } = await bulkWrite(this.target, entries);
    if (refused.size === 0) {
      return refused;
    }
    // A replay replaces what was written before the crash. So the attempt that commits decides the content, as it does
    // for any SQL writers in the same step.
    const replays = await this.findAlreadyWritten([...refused.keys()]);
    for (const entry of replays) {
      refused.delete(entry);
    }
    const replacements = await bulkWrite(this.target, replays.map(asReplacement));
    for (const [{ index }, error] of replacements.refused) {
      const originalEntry = replays.find((entry) => entry.index === index)!;
      refused.set(originalEntry, error);
    }

    // A record is written whole or not at all, so whatever is stored of a failed record is deleted.
    const failedRecords = groupByRecord(entries).filter((record) => record.some((entry) => refused.has(entry)));
    const entriesToUndo = failedRecords.flat().filter((entry) => !refused.has(entry) || replays.includes(entry));
    if (entriesToUndo.length === 0) {
      return refused;
    }
    const { collection, writeConcern } = this.target;
    const idsToDelete = entriesToUndo.map((entry) => documentOf(entry)._id);
    await collection.deleteMany({ _id: { $in: idsToDelete } }, { writeConcern });
    await retryDuplicateKeys(this, failedRecords, refused);
    return refused;
  }

  async writeInSession(session: mongo.ClientSession, entries: readonly Entry[]): Promise<RefusedEntries> {
    const replays = new Set(await this.findAlreadyWritten(entries, session));
    const operations = entries.map((entry) => (replays.has(entry) ? asReplacement(entry) : entry));
    return (await bulkWrite(this.target, operations, session)).refused;
  }

  /** The `_id` for an item that has none. A schema's own default is ignored, since it would give a replay another id. */
  private idFrom(marker: mongo.ObjectId): unknown {
    const type = this.target.model?.schema.path('_id')?.instance ?? 'ObjectId';
    if (type === 'ObjectId' || type === 'Mixed') {
      return marker;
    }
    return type === 'String' ? marker.toHexString() : undefined;
  }

  /** Finds the entries whose document is already stored with the same marker. */
  private async findAlreadyWritten(entries: readonly Entry[], session?: mongo.ClientSession): Promise<Entry[]> {
    const ids = entries.map((entry) => documentOf(entry)._id).filter(canBeId);
    const found = this.target.collection.find({ _id: { $in: ids } }, { projection: { [MARKER_FIELD]: 1 }, session });
    const storedDocuments = await found.toArray();
    const storedMarkers = new Set(storedDocuments.map(markerOf));
    return entries.filter((entry) => storedMarkers.has(markerOf(documentOf(entry))));
  }
}

function documentOf({ operation }: Entry): StoredDocument {
  return (operation as { insertOne: { document: StoredDocument } }).insertOne.document;
}

function markerOf(document: Fields): string {
  return String(document[MARKER_FIELD] ?? document._id);
}

/** Whether an id is safe in `$in`, which fails on what looks like an operator and would match by a regular expression. */
function canBeId(id: unknown): boolean {
  if (typeof id !== 'object' || id === null) {
    return true;
  }
  if (isInstanceOf(id, RegExp)) {
    return false;
  }
  return !Object.keys(id).some((key) => key.startsWith('$'));
}

function asReplacement(entry: Entry): Entry {
  return { ...entry, operation: { replaceOne: { filter: entry.filter, replacement: documentOf(entry) } } };
}

function hashOf(text: string): bigint {
  return BigInt(`0x${createHash('sha256').update(text).digest('hex').slice(0, OBJECT_ID_HEX_DIGITS)}`);
}
