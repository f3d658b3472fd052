import type { mongo } from 'mongoose';
import { FatalError, RecordError } from '../../core/errors.js';
import { isPromiseLike } from '../../core/json.js';
import type { StepListener } from '../../core/listeners.js';
import type { StepRun } from '../../core/run.js';
import type { ItemWriter, Refusal, WriteContext } from '../../core/writer.js';
import type { Entry, Target, WriteMode } from './bulk.js';
import { nameOf, openCollection, type Fields, type MongoSource } from './collection.js';
import { withErrorTranslation } from './errors.js';
import { InsertMode } from './insert-mode.js';
import { KeyedMode } from './keyed-mode.js';
import { MongoReadJournal } from './read-journal.js';
import { supportsTransactions, writeInTransaction } from './transaction.js';

/** Options of `mongoWriter`. */
export type MongoWriterOptions<Item> = MongoSource & {
  /** `insert` by default. `upsert` and `update` set the item's fields and keep the others. */
  readonly mode?: 'insert' | 'upsert' | 'update' | 'delete';
  /** The fields that find the document to upsert, update or delete. `_id` by default. */
  readonly key?: string | readonly string[];
  /** Makes the document. A `RecordError` that it throws refuses the item. */
  readonly convert?: (item: Item) => object;
  /** Indexes to create before the first write, unless they are there. A model brings its own. */
  readonly indexes?: readonly { readonly key: Readonly<Record<string, 1 | -1>>; readonly unique?: boolean }[];
  /** Majority and journalled by default, so that no checkpoint is ahead of the documents. */
  readonly writeConcern?: {
    readonly w?: number | 'majority';
    readonly journal?: boolean;
    readonly wtimeoutMS?: number;
  };
  /** Writes each record in a transaction, with as much of its chunk as possible. A standalone server has none: the run then warns and goes on without. */
  readonly transaction?: boolean;
};

/**
 * Writes to MongoDB last in the chunk, once in effect: an item that a crash brings again is not stored twice, and is
 * not taken for a duplicate. A document that the schema or the server refuses rejects its record alone.
 */
export function mongoWriter<Item extends object>(options: MongoWriterOptions<Item>): ItemWriter<Item> {
  const { mode = 'insert' } = options;
  const { w = 'majority', journal = true, wtimeoutMS } = options.writeConcern ?? {};
  const writeConcern = { w, journal, wtimeoutMS };
  const name = nameOf(options);
  const key = [options.key ?? '_id'].flat();
  if (key.length === 0) {
    throw new FatalError('mongoWriter: key must name at least one field.');
  }
  if (mode === 'insert' && options.key !== undefined) {
    throw new FatalError('mongoWriter: an insert has no key. Set mode to "upsert", "update" or "delete".');
  }
  if (w === 0) {
    throw new FatalError('mongoWriter: with w: 0 a failed write goes unnoticed. Use 1 or more.');
  }
  let writeMode: WriteMode;
  let write: WriteMode['write'];
  let readJournal: MongoReadJournal | undefined;

  /** Tells the journal of this writer before the reader is opened, since a reader may read as it opens. */
  async function announce(run: StepRun): Promise<void> {
    const { collection } = await openCollection(options, run);
    MongoReadJournal.of(run)?.addWriter(collection.namespace);
  }

  async function open(run: StepRun): Promise<void> {
    const target: Target = { ...(await openCollection(options, run)), writeConcern, signal: run.signal };
    readJournal = MongoReadJournal.of(run);
    // A wrapper of the user's may pass no hooks on, so `open` and `deliver` do not count on them.
    readJournal?.addWriter(target.collection.namespace);
    if (mode === 'insert') {
      await assertNotTimeSeries(target, name);
    }
    // A unique index that is still being built would let duplicates in.
    if (target.model) {
      await buildIndexes(target.model);
    }
    if (options.indexes?.length) {
      await target.collection.createIndexes([...options.indexes]);
    }
    writeMode = mode === 'insert' ? new InsertMode(target, run.streamKey) : new KeyedMode(target, mode, key);
    write = (entries) => writeMode.write(entries);
    if (!options.transaction) {
      return;
    }
    if (await supportsTransactions(target)) {
      write = (entries) => writeInTransaction(target, writeMode, entries);
    } else {
      run.warn(`${name}: written without transactions, which a standalone MongoDB server does not have`);
    }
  }

  async function deliver(items: readonly Item[], context: WriteContext): Promise<Refusal[]> {
    const refusals: Refusal[] = [];
    const entries: Entry[] = [];
    for (const [index, item] of items.entries()) {
      const position = context.position(index);
      try {
        const fields = fieldsOf(options.convert ? options.convert(item) : item);
        const result = writeMode.prepare(fields, position);
        const { operation, filter } = isPromiseLike(result) ? await result : result;
        entries.push({ index, record: position.record, operation, filter });
      } catch (error) {
        if (!(error instanceof RecordError)) {
          throw error;
        }
        refusals.push({ index, error });
      }
    }
    const invalidRecords = new Set(refusals.map(({ index }) => context.position(index).record));
    const validEntries = entries.filter(({ record }) => !invalidRecords.has(record));
    await readJournal?.save();
    const refused = await withErrorTranslation(name, () => write(validEntries));
    for (const [{ index }, error] of refused) {
      refusals.push({ index, error });
    }
    return refusals.sort((a, b) => a.index - b.index);
  }

  const writer: ItemWriter<Item> & StepListener = {
    beforeStep: (run) => withErrorTranslation(name, () => announce(run)),
    open: (_state, run) => withErrorTranslation(name, () => open(run)),
    beforeChunk: () => readJournal?.saveAsOwner(),
    deliver,
    finish: () => readJournal?.clear(),
  };
  return writer;
}

/** A replayed insert is recognised by its `_id`, which a time-series collection does not keep unique. */
async function assertNotTimeSeries({ connection, collection, model }: Target, name: string): Promise<void> {
  const list = (nameOnly: boolean) => {
    const options = { nameOnly, authorizedCollections: true, readPreference: 'primary' } as const;
    return connection.db!.listCollections<mongo.CollectionInfo>({ name: collection.collectionName }, options).toArray();
  };
  // An account without the right to see a collection's options may still list its name and type.
  const [stored] = await list(false).catch(() => list(true));
  // Mongoose may still be creating the collection of a model.
  const options = stored ? stored.options : { timeseries: model?.schema.get('timeseries') };
  const isTimeSeries = stored?.type === 'timeseries' || Boolean(options?.timeseries);
  if (isTimeSeries) {
    throw new FatalError(
      `${name} is a time-series collection. It has no unique _id, so a crash would store records twice. Write to an ordinary collection.`,
    );
  }
}

/**
 * Waits for a model's indexes. Mongoose caches the outcome of its first try in `$init`, so one failure would fail every
 * run until the process is restarted. After a failure, this clears the cache and tries again.
 */
async function buildIndexes(model: NonNullable<Target['model']>): Promise<void> {
  try {
    await model.init();
  } catch {
    Object.assign(model, { $init: undefined });
    await model.init();
  }
}

/** An item's fields as a plain object. A Mongoose document keeps them behind getters. */
function fieldsOf(item: object): Fields {
  return (item as { toBSON?: () => Fields }).toBSON?.() ?? (item as Fields);
}
