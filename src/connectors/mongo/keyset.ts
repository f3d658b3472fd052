import { FatalError } from '../../core/errors.js';
import type { Bson, Fields } from './collection.js';

/** Fields to order by, 1 for rising and -1 for falling. */
export type MongoSort = Readonly<Record<string, 1 | -1>>;

/** Holds a document's sort values on its way out of the server, whatever the projection leaves of it. */
export const KEY_FIELD = '__chunkwiseKey';

/** The types that can be paged by, in the server's sort order. Null and missing values come before them all. */
const TYPES = ['number', 'string', 'object', 'binData', 'objectId', 'bool', 'date', 'timestamp'];
const TYPE_OF_CLASS: Record<string, string> = {
  Long: 'number',
  Int32: 'number',
  Double: 'number',
  Decimal128: 'number',
  Binary: 'binData',
  ObjectId: 'objectId',
  Timestamp: 'timestamp',
};

/** An order in which every document has a place of its own, so that reading can go on after any of them. */
export class Keyset {
  private readonly order: [string, 1 | -1][];

  constructor(
    sort: MongoSort,
    private readonly bson: Bson,
  ) {
    this.order = Object.entries(sort);
    if (!('_id' in sort)) this.order.push(['_id', this.order.at(-1)?.[1] ?? 1]);
  }

  /** The stages that sort, starting after `position`. */
  stagesAfter(position: string | undefined): Fields[] {
    const sort = { $sort: new Map(this.order) };
    return position === undefined ? [sort] : [{ $match: this.after(position) }, sort];
  }

  get keyStage(): Fields {
    return { $addFields: { [KEY_FIELD]: this.order.map(([field]) => `$${field}`) } };
  }

  /** Takes the key out of a document that has passed `keyStage`. BSON keeps the values' types, which JSON would not. */
  takePosition(document: Fields): string {
    const key = document[KEY_FIELD] as unknown[];
    delete document[KEY_FIELD];
    this.order.forEach(([field], index) => typeOf(field, key[index]));
    return Buffer.from(this.bson.serialize({ key })).toString('base64url');
  }

  private after(position: string): Fields {
    const { key } = this.bson.deserialize(Buffer.from(position, 'base64url')) as { key: unknown[] };
    if (key.length !== this.order.length) throw new FatalError('The saved position belongs to another sort order.');
    const equal: Fields = {};
    const branches = this.order.flatMap(([field, direction], index) => {
      const beyond = conditionsBeyond(field, key[index], direction).map((test) => ({ ...equal, [field]: test }));
      equal[field] = { $eq: key[index] };
      return beyond;
    });
    return branches.length > 0 ? { $or: branches } : { _id: { $in: [] } };
  }
}

/** `$gt` and `$lt` match only values of the same type, and never NaN, so the others are asked for by name. */
function conditionsBeyond(field: string, value: unknown, direction: 1 | -1): Fields[] {
  const type = typeOf(field, value);
  if (type === undefined) return direction === 1 ? [{ $ne: null }] : [];
  const rank = TYPES.indexOf(type);
  const isNaN = type === 'number' && String(value) === 'NaN';
  if (direction === 1) {
    return [isNaN ? { $gte: -Infinity } : { $gt: value }, { $type: [...TYPES.slice(rank + 1), 'regex'] }];
  }
  if (type === 'number') return isNaN ? [{ $eq: null }] : [{ $lt: value }, { $eq: NaN }, { $eq: null }];
  return [{ $lt: value }, { $type: TYPES.slice(0, rank) }, { $eq: null }];
}

function typeOf(field: string, value: unknown): string | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value === 'number' || typeof value === 'bigint') return 'number';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'bool';
  if (value instanceof Date) return 'date';
  if (value instanceof Uint8Array) return 'binData';
  const kind = (value as { _bsontype?: string })._bsontype ?? value.constructor.name;
  const type = kind === 'Object' ? 'object' : TYPE_OF_CLASS[kind];
  if (type) return type;
  throw new FatalError(`Documents cannot be read in the order of "${field}": one has a value of type ${kind} there.`);
}
