import type { mongo } from 'mongoose';
import type { Awaitable } from '../../core/json.js';
import type { ItemPosition } from '../../core/writer.js';
import type { Fields, OpenCollection, Stored } from './collection.js';
import { DuplicateKeyError, refusalOf } from './errors.js';

export type Operation = mongo.AnyBulkWriteOperation<Stored>;

/** One item on its way to the server. */
export interface Entry {
  readonly index: number;
  readonly record: number;
  readonly operation: Operation;
  /** Finds the document that the operation is about. */
  readonly filter: Fields;
}

export type Prepared = Pick<Entry, 'operation' | 'filter'>;
export type Refused = Map<Entry, Error>;

/** What differs between inserting and writing by key. */
export interface WriteMode {
  /** Throws a `RecordError` for an item that cannot be written. */
  prepare(fields: Fields, position: ItemPosition): Awaitable<Prepared>;
  /** Writes without a transaction, and takes back the other entries of each record that has one refused. */
  write(entries: readonly Entry[]): Promise<Refused>;
  /** Writes in a transaction, which a refusal spoils. Only the first refusal can be relied on. */
  writeIn(session: mongo.ClientSession, entries: readonly Entry[]): Promise<Refused>;
}

export interface Target extends OpenCollection {
  readonly writeConcern: mongo.WriteConcernSettings;
  readonly signal: AbortSignal;
}

/** Sends the entries in one bulk write. It throws unless every failure is about its document. */
export async function bulkWrite(
  { collection, writeConcern, signal }: Target,
  entries: readonly Entry[],
  session?: mongo.ClientSession,
): Promise<{ refused: Refused; result?: mongo.BulkWriteResult }> {
  const refused: Refused = new Map();
  if (entries.length === 0) return { refused };
  signal.throwIfAborted();
  const operations = entries.map(({ operation }) => operation);
  const options = session ? { session, ordered: true } : { writeConcern, ordered: false };
  try {
    return { refused, result: await collection.bulkWrite(operations, { ...options, ignoreUndefined: true }) };
  } catch (error) {
    const { writeErrors = [], result } = error as Partial<mongo.MongoBulkWriteError>;
    const failures = [writeErrors].flat();
    if (failures.length === 0 || result?.getWriteConcernError()) throw error;
    for (const failure of failures) {
      const refusal = refusalOf(failure);
      if (!refusal) throw Object.assign(new Error(failure.errmsg, { cause: error }), { code: failure.code });
      refused.set(entries[failure.index]!, refusal);
    }
    return { refused, result };
  }
}

/** Groups entries, which are in input order, by the record that they were made from. */
export function byRecord(entries: readonly Entry[]): Entry[][] {
  const records: Entry[][] = [];
  for (const entry of entries) {
    const last = records.at(-1);
    if (last?.[0]?.record === entry.record) last.push(entry);
    else records.push([entry]);
  }
  return records;
}

/** Once refused records are taken back, a later one may prove to have clashed only with a document that is gone. */
export async function retryClashes(mode: WriteMode, failed: readonly Entry[][], refused: Refused): Promise<void> {
  for (const record of failed.slice(1)) {
    if (!record.some((entry) => refused.get(entry) instanceof DuplicateKeyError)) continue;
    for (const entry of record) refused.delete(entry);
    for (const [entry, error] of await mode.write(record)) refused.set(entry, error);
  }
}
