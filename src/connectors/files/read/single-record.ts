import { isPlainObject, type Json } from '../../../core/json.js';
import type { Scanner } from './scanning-reader.js';

const MAX_DEPTH = 4;

/**
 * Wraps a scanner to detect a file that is a single record around a list of objects. It was probably meant to be read
 * as that list, so `onSingleRecord` is called with the keys that lead to it. The reader does not switch to the list by
 * itself, since the same file may well be one order and its items.
 */
export function detectSingleRecord<Item, State extends Json>(
  scanner: Scanner<Item, State>,
  isAtEnd: () => boolean,
  onSingleRecord: (path: string[]) => void,
): Scanner<Item, State> {
  let count = 0;
  let path: string[] | undefined;
  return {
    state: () => scanner.state(),
    next() {
      const record = scanner.next();
      if (record) {
        count++;
        path = count === 1 ? pathToList(record.item, MAX_DEPTH) : undefined;
      } else if (path && isAtEnd()) {
        onSingleRecord(path);
      }
      return record;
    },
  };
}

/** The keys that lead to the first array of objects, at most `depth` levels down. */
function pathToList(value: unknown, depth: number): string[] | undefined {
  if (Array.isArray(value)) {
    return isPlainObject(value[0]) ? [] : undefined;
  }
  if (depth === 0 || !isPlainObject(value)) {
    return undefined;
  }
  for (const [key, member] of Object.entries(value)) {
    const rest = pathToList(member, depth - 1);
    if (rest) {
      return [key, ...rest];
    }
  }
  return undefined;
}
