import { FatalError } from '../../core/errors.js';
import { isInstanceOf } from '../../core/realms.js';
import type { Bson, Fields } from './collection.js';

/** Fields to order by, 1 for ascending and -1 for descending. */
export type MongoSort = Readonly<Record<string, 1 | -1>>;

/** A temporary field that carries a document's sort values from the server, even if the projection drops them. */
export const KEY_FIELD = '__chunkwiseKey';

/** The types that can be paged by, in the server's sort order. Null and missing values come before them all. */
const TYPES_IN_ORDER = ['number', 'string', 'object', 'binData', 'objectId', 'bool', 'date', 'timestamp'];
const TYPE_OF_CLASS: Record<string, string> = {
  Long: 'number',
  Int32: 'number',
  Double: 'number',
  Decimal128: 'number',
  Binary: 'binData',
  ObjectId: 'objectId',
  Timestamp: 'timestamp',
};

/**
 * Keyset pagination for MongoDB. It adds `_id` to the sort, so that no two documents compare as equal and reading can
 * resume after any of them. A position is a document's sort values, as BSON in base64url.
 */
export class Keyset {
  private readonly order: [string, 1 | -1][];

  constructor(
    sort: MongoSort,
    private readonly bson: Bson,
  ) {
    this.order = Object.entries(sort);
    if (!('_id' in sort)) {
      const lastDirection = this.order.at(-1)?.[1] ?? 1;
      this.order.push(['_id', lastDirection]);
    }
  }

  /** The stages that sort, starting after `position`. */
  stagesAfter(position: string | undefined): Fields[] {
    const sort = { $sort: new Map(this.order) };
    return position === undefined ? [sort] : [{ $match: this.filterAfter(position) }, sort];
  }

  /** The stage that copies the sort values into `KEY_FIELD`. */
  get keyStage(): Fields {
    return { $addFields: { [KEY_FIELD]: this.order.map(([field]) => `$${field}`) } };
  }

  /**
   * Removes the key from a document that has passed `keyStage`, and returns it as a position. BSON keeps the values'
   * types, which JSON would not.
   */
  takePosition(document: Fields): string {
    const key = document[KEY_FIELD] as unknown[];
    delete document[KEY_FIELD];
    // This throws for a value that reading could not resume after.
    this.order.forEach(([field], index) => sortTypeOf(field, key[index]));
    return Buffer.from(this.bson.serialize({ key })).toString('base64url');
  }

  /** Matches the documents that equal the position in the first sort fields, if any, and come after it in the next. */
  private filterAfter(position: string): Fields {
    const { key } = this.bson.deserialize(Buffer.from(position, 'base64url')) as { key: unknown[] };
    if (key.length !== this.order.length) {
      throw new FatalError('The saved position belongs to another sort order.');
    }
    const equalFields: Fields = {};
    const branches: Fields[] = [];
    for (const [index, [field, direction]] of this.order.entries()) {
      for (const condition of conditionsAfter(field, key[index], direction)) {
        branches.push({ ...equalFields, [field]: condition });
      }
      equalFields[field] = { $eq: key[index] };
    }
    // The server refuses an empty `$or`, so an empty `$in` stands for "no document".
    return branches.length > 0 ? { $or: branches } : { _id: { $in: [] } };
  }
}

/**
 * The conditions of which any one puts a field after `value`. `$gt` and `$lt` match only values of the same type, and
 * never NaN, so the other types and NaN need conditions of their own.
 */
function conditionsAfter(field: string, value: unknown, direction: 1 | -1): Fields[] {
  const type = sortTypeOf(field, value);
  if (type === undefined) {
    return direction === 1 ? [{ $ne: null }] : [];
  }
  const rank = TYPES_IN_ORDER.indexOf(type);
  const isNaN = type === 'number' && String(value) === 'NaN';
  if (direction === 1) {
    return [isNaN ? { $gte: -Infinity } : { $gt: value }, { $type: [...TYPES_IN_ORDER.slice(rank + 1), 'regex'] }];
  }
  if (type === 'number') {
    return isNaN ? [{ $eq: null }] : [{ $lt: value }, { $eq: NaN }, { $eq: null }];
  }
  return [{ $lt: value }, { $type: TYPES_IN_ORDER.slice(0, rank) }, { $eq: null }];
}

/** The server's name for a sort value's type, or undefined for null. It throws for a type that cannot be paged by. */
function sortTypeOf(field: string, value: unknown): string | undefined {
  if (value === null || value === undefined) {
    return undefined;
  }
  if (typeof value === 'number' || typeof value === 'bigint') {
    return 'number';
  }
  if (typeof value === 'string') {
    return 'string';
  }
  if (typeof value === 'boolean') {
    return 'bool';
  }
  if (isInstanceOf(value, Date)) {
    return 'date';
  }
  if (value instanceof Uint8Array) {
    return 'binData';
  }
  const kind = (value as { _bsontype?: string })._bsontype ?? value.constructor.name;
  const type = kind === 'Object' ? 'object' : TYPE_OF_CLASS[kind];
  if (type) {
    return type;
  }
  throw new FatalError(`Documents cannot be read in the order of "${field}": one has a value of type ${kind} there.`);
}
