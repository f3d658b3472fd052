import type { mongo } from 'mongoose';
import { ConstraintError, FatalError } from '../../core/errors.js';
import type { Awaitable } from '../../core/json.js';
import {
  bulkWrite,
  groupByRecord,
  retryDuplicateKeys,
  type Entry,
  type Operation,
  type PreparedOperation,
  type RefusedEntries,
  type Target,
  type WriteMode,
} from './bulk.js';
import { valueAt, type Fields, type StoredDocument } from './collection.js';
import { assertKey, assertStorable, keyFilter, applySchema } from './documents.js';

/** Upserts, updates and deletes by key. These are idempotent, so a replay after a crash needs no marker. */
export class KeyedMode implements WriteMode {
  constructor(
    private readonly target: Target,
    private readonly mode: 'upsert' | 'update' | 'delete',
    private readonly key: readonly string[],
  ) {
    const { model } = target;
    const unknownField = key.find((field) => model?.schema.options.strict && !model.schema.path(field));
    if (unknownField) {
      throw new FatalError(`mongoWriter: the key "${unknownField}" is not a field of ${model?.modelName}.`);
    }
  }

  prepare(fields: Fields): Awaitable<PreparedOperation> {
    const { model } = this.target;
    assertKey(fields, this.key);
    const givenPaths = Object.keys(fields).filter((path) => fields[path] !== undefined);
    // An upsert may create the document, so all of its paths are validated.
    const pathsToValidate = { upsert: undefined, update: givenPaths, delete: [...this.key] }[this.mode];
    const toOperation = (document: Fields) => {
      const prepared = this.operationFor(document, givenPaths);
      assertStorable(prepared.operation, this.target.bson);
      return prepared;
    };
    return model ? applySchema(model, fields, pathsToValidate).then(toOperation) : toOperation(fields);
  }

  private operationFor(document: Fields, givenPaths: string[]): PreparedOperation {
    assertKey(document, this.key);
    const filter = keyFilter(document, this.key);
    if (this.mode === 'delete') {
      return { operation: { deleteOne: { filter } }, filter };
    }

    const paths = [...givenPaths, ...this.updatedAtPaths()];
    const $set = Object.fromEntries(paths.map((path) => [path, valueAt(document, path)]));
    if (this.mode === 'update') {
      return { operation: { updateOne: { filter, update: { $set } } }, filter };
    }
    // A schema's defaults are for new documents, and must not overwrite what is stored.
    const roots = new Set(paths.map((path) => path.split('.')[0]));
    const defaults = Object.entries(document).filter(([field]) => !roots.has(field) && !Object.hasOwn($set, field));
    const update = defaults.length > 0 ? { $set, $setOnInsert: Object.fromEntries(defaults) } : { $set };
    return { operation: { updateOne: { filter, update, upsert: true } }, filter };
  }

  async write(entries: readonly Entry[]): Promise<RefusedEntries> {
    const refused: RefusedEntries = new Map();
    for (const records of this.splitAtRepeatedKeys(groupByRecord(entries))) {
      const sentEntries = records.flat();
      // Only a record with several entries can be written in part, and so need to be undone.
      const documentsBefore = await this.findDocuments(records.filter((record) => record.length > 1).flat());
      const outcome = await this.send(sentEntries);
      for (const [entry, error] of outcome.refused) {
        refused.set(entry, error);
      }
      const failedRecords = records.filter((record) => record.some((entry) => refused.has(entry)));
      const entriesToUndo = failedRecords.flat().filter((entry) => !refused.has(entry));
      if (entriesToUndo.length === 0) {
        continue;
      }
      const upsertedIds = entriesToUndo.map(
        (entry): unknown => outcome.result?.upsertedIds[sentEntries.indexOf(entry)],
      );
      await this.undoWrites(entriesToUndo, upsertedIds, documentsBefore);
      await retryDuplicateKeys(this, failedRecords, refused);
    }
    return refused;
  }

  async writeInSession(session: mongo.ClientSession, entries: readonly Entry[]): Promise<RefusedEntries> {
    return (await this.send(entries, session)).refused;
  }

  /** Sends one bulk write. In update mode, an entry that matches no document is refused too. */
  private async send(entries: readonly Entry[], session?: mongo.ClientSession) {
    const { refused, result } = await bulkWrite(this.target, entries, session);
    const unmatchedCount = entries.length - refused.size - (result?.matchedCount ?? 0);
    const isTransactionAborted = session !== undefined && refused.size > 0;
    if (this.mode !== 'update' || unmatchedCount === 0 || isTransactionAborted) {
      return { refused, result };
    }
    // The server counts the matches but does not say which entries they were, so each is looked up.
    for (const entry of entries) {
      if (refused.has(entry)) {
        continue;
      }
      const document = await this.target.collection.findOne(entry.filter, { projection: { _id: 1 }, session });
      if (document) {
        continue;
      }
      const values = this.key.map((field) => [field, (entry.filter[field] as Fields).$eq]);
      const key = this.target.bson.EJSON.stringify(Object.fromEntries(values));
      refused.set(entry, new ConstraintError(`there is no document to update with ${key}`));
    }
    return { refused, result };
  }

  /** Deletes the documents that the entries created, and restores those that they changed. */
  private async undoWrites(
    entries: readonly Entry[],
    upsertedIds: unknown[],
    documentsBefore: StoredDocument[],
  ): Promise<void> {
    const changedDocuments = await this.findDocuments(entries);
    const changedIds = new Set(changedDocuments.map(({ _id }) => this.toCanonicalJson(_id)));
    const deletions = upsertedIds
      .filter((id) => id !== undefined)
      .map((id) => ({ deleteOne: { filter: { _id: { $eq: id as never } } } }));
    const restorations = documentsBefore
      .filter(({ _id }) => changedIds.has(this.toCanonicalJson(_id)))
      .map((replacement) => ({ replaceOne: { filter: { _id: { $eq: replacement._id } }, replacement } }));
    const operations: Operation[] = [...deletions, ...restorations];
    const { collection, writeConcern } = this.target;
    if (operations.length > 0) {
      await collection.bulkWrite(operations, { writeConcern });
    }
  }

  /** Finds the entries' documents. Values keep their BSON types, so that a document can be restored as it was. */
  private async findDocuments(entries: readonly Entry[]): Promise<StoredDocument[]> {
    if (entries.length === 0) {
      return [];
    }
    const filter = { $or: entries.map((entry) => entry.filter) };
    return this.target.collection.find(filter, { promoteValues: false, bsonRegExp: true }).toArray();
  }

  /** An unordered bulk write may run its operations in any order, so a repeated key starts a new batch. */
  private *splitAtRepeatedKeys(records: Entry[][]): Generator<Entry[][]> {
    let start = 0;
    const seen = new Set<string>();
    for (const [index, record] of records.entries()) {
      const keys = record.map(({ filter }) => this.toCanonicalJson(filter));
      if (keys.some((key) => seen.has(key))) {
        yield records.slice(start, index);
        start = index;
        seen.clear();
      }
      for (const key of keys) {
        seen.add(key);
      }
    }
    yield records.slice(start);
  }

  /** The path of the schema's `updatedAt` timestamp, if it has one. */
  private updatedAtPaths(): string[] {
    const schema = this.target.model?.schema as { $timestamps?: { updatedAt?: string | null } } | undefined;
    return schema?.$timestamps?.updatedAt ? [schema.$timestamps.updatedAt] : [];
  }

  private toCanonicalJson(value: unknown): string {
    return this.target.bson.EJSON.stringify(value, { relaxed: false });
  }
}
