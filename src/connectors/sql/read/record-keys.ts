import { keyText } from './key-values.js';
import type { Keyset } from './keyset.js';
import { shortHash } from './selection.js';

/** Makes the function that gives each row of a page its record key, by which a writer recognises it after a restart. */
type RecordKeyMaker = (keyset: Keyset, rows: readonly unknown[][], prefix: string) => (index: number) => string;

/** Identifies rows by their unique key. It keeps only the keys, so that the rows can be collected young. */
export const uniqueRecordKeys: RecordKeyMaker = (keyset, rows, prefix) => {
  const columns = keyset.keysOf(rows);
  return (index) => prefix + keyText(columns.map((values) => values[index]));
};

/** Identifies rows that share a key by their content too, and by a count where that is also the same. */
export const tiedRecordKeys: RecordKeyMaker = (keyset, rows, prefix) => {
  const makeRecordKeys = () => {
    const keys = rows.map((row) => keyText(keyset.keyOf(row)));
    const counts = new Map<string, number>();
    const countOccurrence = (name: string) => {
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      return count;
    };
    keys.forEach(countOccurrence);
    return keys.map((key, index) => {
      if (counts.get(key) === 1) {
        return key;
      }
      const name = key + shortHash(keyText(rows[index]!));
      return name + countOccurrence(name);
    });
  };
  let recordKeys: string[] | undefined;
  return (index) => {
    recordKeys ??= makeRecordKeys();
    return prefix + recordKeys[index]!;
  };
};
