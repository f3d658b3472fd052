import { keyText } from './key-values.js';
import type { Keyset } from './keyset.js';
import { shortHash } from './selection.js';

type Naming = (keyset: Keyset, rows: readonly unknown[][], prefix: string) => (index: number) => string;

/** Names rows by their unique key. It keeps only the keys, so that the rows can be collected young. */
export const keyNames: Naming = (keyset, rows, prefix) => {
  const columns = keyset.keysOf(rows);
  return (index) => prefix + keyText(columns.map((values) => values[index]));
};

/** Rows that share a key go by their content, and by a count where that is the same too. */
export const tieNames: Naming = (keyset, rows, prefix) => {
  const nameAll = () => {
    const keys = rows.map((row) => keyText(keyset.keyOf(row)));
    const counts = new Map<string, number>();
    const count = (name: string) => counts.set(name, (counts.get(name) ?? 0) + 1).get(name)!;
    keys.forEach(count);
    return keys.map((key, index) => {
      if (counts.get(key) === 1) return key;
      const name = key + shortHash(keyText(rows[index]!));
      return name + count(name);
    });
  };
  let names: string[] | undefined;
  return (index) => prefix + (names ??= nameAll())[index]!;
};
