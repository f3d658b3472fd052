import type { mongo } from 'mongoose';
import { ConstraintError, FatalError } from '../../core/errors.js';
import type { Awaitable } from '../../core/json.js';
import {
  bulkWrite,
  byRecord,
  retryClashes,
  type Entry,
  type Operation,
  type Prepared,
  type Refused,
  type Target,
  type WriteMode,
} from './bulk.js';
import { valueAt, type Fields, type Stored } from './collection.js';
import { assertKey, assertStorable, keyFilter, throughSchema } from './documents.js';

/** Upserts, updates and deletes. Doing one of them twice changes nothing, so a replay needs no mark. */
export class KeyedMode implements WriteMode {
  constructor(
    private readonly target: Target,
    private readonly mode: 'upsert' | 'update' | 'delete',
    private readonly key: readonly string[],
  ) {
    const { model } = target;
    const unknown = key.find((field) => model?.schema.options.strict && !model.schema.path(field));
    if (unknown) throw new FatalError(`mongoWriter: the key "${unknown}" is not a field of ${model?.modelName}.`);
  }

  prepare(fields: Fields): Awaitable<Prepared> {
    const { model } = this.target;
    assertKey(fields, this.key);
    const given = Object.keys(fields).filter((path) => fields[path] !== undefined);
    const checked = { upsert: undefined, update: given, delete: [...this.key] }[this.mode];
    const prepare = (document: Fields) => {
      const prepared = this.operationFor(document, given);
      assertStorable(prepared.operation, this.target.bson);
      return prepared;
    };
    return model ? throughSchema(model, fields, checked).then(prepare) : prepare(fields);
  }

  private operationFor(document: Fields, given: string[]): Prepared {
    assertKey(document, this.key);
    const filter = keyFilter(document, this.key);
    if (this.mode === 'delete') return { operation: { deleteOne: { filter } }, filter };

    const paths = [...given, ...this.timestampPath()];
    const $set = Object.fromEntries(paths.map((path) => [path, valueAt(document, path)]));
    if (this.mode === 'update') return { operation: { updateOne: { filter, update: { $set } } }, filter };
    // A schema's defaults are for new documents, and must not overwrite what is stored.
    const roots = new Set(paths.map((path) => path.split('.')[0]));
    const defaults = Object.entries(document).filter(([field]) => !roots.has(field) && !Object.hasOwn($set, field));
    const update = defaults.length > 0 ? { $set, $setOnInsert: Object.fromEntries(defaults) } : { $set };
    return { operation: { updateOne: { filter, update, upsert: true } }, filter };
  }

  async write(entries: readonly Entry[]): Promise<Refused> {
    const refused: Refused = new Map();
    for (const records of this.withoutRepeatedKeys(byRecord(entries))) {
      const sent = records.flat();
      const before = await this.find(records.filter((record) => record.length > 1).flat());
      const outcome = await this.send(sent);
      for (const [entry, error] of outcome.refused) refused.set(entry, error);
      const failed = records.filter((record) => record.some((entry) => refused.has(entry)));
      const siblings = failed.flat().filter((entry) => !refused.has(entry));
      if (siblings.length === 0) continue;
      const created = siblings.map((entry): unknown => outcome.result?.upsertedIds[sent.indexOf(entry)]);
      await this.takeBack(siblings, created, before);
      await retryClashes(this, failed, refused);
    }
    return refused;
  }

  async writeIn(session: mongo.ClientSession, entries: readonly Entry[]): Promise<Refused> {
    return (await this.send(entries, session)).refused;
  }

  private async send(entries: readonly Entry[], session?: mongo.ClientSession) {
    const { refused, result } = await bulkWrite(this.target, entries, session);
    const unmatched = entries.length - refused.size - (result?.matchedCount ?? 0);
    if (this.mode !== 'update' || unmatched === 0 || (session && refused.size > 0)) return { refused, result };
    // The server counts the matches, but does not say whose they are.
    for (const entry of entries) {
      if (refused.has(entry)) continue;
      if (await this.target.collection.findOne(entry.filter, { projection: { _id: 1 }, session })) continue;
      const values = this.key.map((field) => [field, (entry.filter[field] as Fields).$eq]);
      const key = this.target.bson.EJSON.stringify(Object.fromEntries(values));
      refused.set(entry, new ConstraintError(`there is no document to update with ${key}`));
    }
    return { refused, result };
  }

  private async takeBack(siblings: readonly Entry[], created: unknown[], before: Stored[]): Promise<void> {
    const changed = new Set((await this.find(siblings)).map(({ _id }) => this.text(_id)));
    const operations: Operation[] = [
      ...created
        .filter((id) => id !== undefined)
        .map((id) => ({ deleteOne: { filter: { _id: { $eq: id as never } } } })),
      ...before
        .filter(({ _id }) => changed.has(this.text(_id)))
        .map((replacement) => ({ replaceOne: { filter: { _id: { $eq: replacement._id } }, replacement } })),
    ];
    const { collection, writeConcern } = this.target;
    if (operations.length > 0) await collection.bulkWrite(operations, { writeConcern });
  }

  /** Values keep their BSON types, so that a document can be put back as it was. */
  private async find(entries: readonly Entry[]): Promise<Stored[]> {
    if (entries.length === 0) return [];
    const filter = { $or: entries.map((entry) => entry.filter) };
    return this.target.collection.find(filter, { promoteValues: false, bsonRegExp: true }).toArray();
  }

  /** A bulk write that goes on after a failure promises no order, so a repeated key starts the next one. */
  private *withoutRepeatedKeys(records: Entry[][]): Generator<Entry[][]> {
    let start = 0;
    const seen = new Set<string>();
    for (const [index, record] of records.entries()) {
      const keys = record.map(({ filter }) => this.text(filter));
      if (keys.some((key) => seen.has(key))) {
        yield records.slice(start, index);
        start = index;
        seen.clear();
      }
      for (const key of keys) seen.add(key);
    }
    yield records.slice(start);
  }

  private timestampPath(): string[] {
    const schema = this.target.model?.schema as { $timestamps?: { updatedAt?: string | null } } | undefined;
    return schema?.$timestamps?.updatedAt ? [schema.$timestamps.updatedAt] : [];
  }

  private text(value: unknown): string {
    return this.target.bson.EJSON.stringify(value, { relaxed: false });
  }
}
