import { isPlainObject, type Json } from '../../../core/json.js';
import type { Scanner } from './scanning-reader.js';

const MAX_DEPTH = 6;

/** A part of a record that may be the records that the file was meant to give. */
export interface Collection {
  /** The keys that lead to it. */
  readonly path: readonly string[];
  /** An array of objects, an object whose members are all objects, or an array of anything else. */
  readonly kind: 'objects' | 'keyed' | 'values';
  readonly size: number;
}

/**
 * Wraps a scanner to detect a file that is a single record around a collection. It was probably meant to be read as
 * that collection, so `onSingleRecord` is called with it. The reader does not switch to the collection by itself, since
 * the same file may well be one order and its items.
 */
export function detectSingleRecord<Item, State extends Json>(
  scanner: Scanner<Item, State>,
  isAtEnd: () => boolean,
  onSingleRecord: (collection: Collection) => void,
): Scanner<Item, State> {
  let count = 0;
  let collection: Collection | undefined;
  return {
    state: () => scanner.state(),
    next() {
      const record = scanner.next();
      if (record) {
        count++;
        collection = count === 1 ? findCollection(record.item) : undefined;
      } else if (collection && isAtEnd()) {
        onSingleRecord(collection);
      }
      return record;
    },
  };
}

/** Finds the largest collection in a value. One of objects is preferred to one of plain values. */
export function findCollection(value: unknown, path: readonly string[] = []): Collection | undefined {
  if (Array.isArray(value)) {
    if (value.some(isPlainObject)) {
      return { path, kind: 'objects', size: value.length };
    }
    return value.length > 1 ? { path, kind: 'values', size: value.length } : undefined;
  }
  if (path.length === MAX_DEPTH || !isPlainObject(value)) {
    return undefined;
  }
  const keys = Object.keys(value);
  let best: Collection | undefined = areAlike(Object.values(value))
    ? { path, kind: 'keyed', size: keys.length }
    : undefined;
  for (const key of keys) {
    const found = findCollection(value[key], [...path, key]);
    if (found && (!best || isLikelier(found, best))) {
      best = found;
    }
  }
  return best;
}

/** Tells whether there are several values, all are objects, and two of them share a key, as records do. */
function areAlike(values: readonly unknown[]): boolean {
  if (values.length < 2 || !values.every(isPlainObject)) {
    return false;
  }
  const keys = values.flatMap((value) => Object.keys(value));
  return new Set(keys).size < keys.length;
}

function isLikelier(one: Collection, other: Collection): boolean {
  const isOnlyOneOfValues = (one.kind === 'values') !== (other.kind === 'values');
  return isOnlyOneOfValues ? other.kind === 'values' : one.size > other.size;
}
