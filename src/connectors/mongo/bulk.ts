import type { mongo } from 'mongoose';
import type { Awaitable } from '../../core/json.js';
import type { ItemPosition } from '../../core/writer.js';
import type { Fields, OpenCollection, StoredDocument } from './collection.js';
import { DuplicateKeyError, refusalOf } from './errors.js';

export type Operation = mongo.AnyBulkWriteOperation<StoredDocument>;

/** One item on its way to the server. */
export interface Entry {
  /** The item's index in the call of `deliver`. */
  readonly index: number;
  /** The position of the input record that the item was made from. One record may give several items. */
  readonly record: number;
  readonly operation: Operation;
  /** Finds the document that the operation is about. */
  readonly filter: Fields;
}

export type PreparedOperation = Pick<Entry, 'operation' | 'filter'>;
/** The entries that the server refused, each with its error. */
export type RefusedEntries = Map<Entry, Error>;

/** What differs between inserting and writing by key. */
export interface WriteMode {
  /** Throws a `RecordError` for an item that cannot be written. */
  prepare(fields: Fields, position: ItemPosition): Awaitable<PreparedOperation>;
  /** Writes without a transaction, and undoes the other entries of each record that has one refused. */
  write(entries: readonly Entry[]): Promise<RefusedEntries>;
  /** Writes in a transaction, which a refusal aborts. Only the first refusal can be relied on. */
  writeInSession(session: mongo.ClientSession, entries: readonly Entry[]): Promise<RefusedEntries>;
}

/** The collection that a writer writes to, with the settings of its writes. */
export interface Target extends OpenCollection {
  readonly writeConcern: mongo.WriteConcernSettings;
  readonly signal: AbortSignal;
}

/** Sends the entries in one bulk write. It throws unless every failure is about its document. */
export async function bulkWrite(
  { collection, writeConcern, signal }: Target,
  entries: readonly Entry[],
  session?: mongo.ClientSession,
): Promise<{ refused: RefusedEntries; result?: mongo.BulkWriteResult }> {
  const refused: RefusedEntries = new Map();
  if (entries.length === 0) {
    return { refused };
  }
  signal.throwIfAborted();
  const operations = entries.map(({ operation }) => operation);
  const options = session ? { session, ordered: true } : { writeConcern, ordered: false };
  try {
    return { refused, result: await collection.bulkWrite(operations, { ...options, ignoreUndefined: true }) };
  } catch (error) {
    const { writeErrors = [], result } = error as Partial<mongo.MongoBulkWriteError>;
    const failures = [writeErrors].flat();
    if (failures.length === 0 || result?.getWriteConcernError()) {
      throw error;
    }
    for (const failure of failures) {
      const refusal = refusalOf(failure);
      if (!refusal) {
        throw Object.assign(new Error(failure.errmsg, { cause: error }), { code: failure.code });
      }
      refused.set(entries[failure.index]!, refusal);
    }
    return { refused, result };
  }
}

/** Groups entries, which are in input order, by the record that they were made from. */
export function groupByRecord(entries: readonly Entry[]): Entry[][] {
  const records: Entry[][] = [];
  for (const entry of entries) {
    const last = records.at(-1);
    if (last?.[0]?.record === entry.record) {
      last.push(entry);
    } else {
      records.push([entry]);
    }
  }
  return records;
}

/**
 * Writes again the failed records that had a duplicate key. The document that one conflicted with may have belonged to
 * an earlier failed record, whose writes have since been undone. The first failed record has none before it.
 */
export async function retryDuplicateKeys(
  mode: WriteMode,
  failedRecords: readonly Entry[][],
  refused: RefusedEntries,
): Promise<void> {
  for (const record of failedRecords.slice(1)) {
    const hadDuplicateKey = record.some((entry) => refused.get(entry) instanceof DuplicateKeyError);
    if (!hadDuplicateKey) {
      continue;
    }
    for (const entry of record) {
      refused.delete(entry);
    }
    const refusedAgain = await mode.write(record);
    for (const [entry, error] of refusedAgain) {
      refused.set(entry, error);
    }
  }
}
