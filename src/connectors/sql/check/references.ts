import type { QueryRunner } from 'typeorm';
import { stringifyWithBigInts } from '../../../core/json.js';
import type { Database } from '../../../database/database.js';
import type { ForeignKey } from '../../../database/write-rules.js';
import { hasValue } from '../write/by-key.js';
import type { Field } from '../write/fields.js';

const KEYS_PER_QUERY = 200;

/**
 * Finds the first item whose reference leads to no row.
 * @param parents The tables, as SQL, in which the row may be.
 * @returns The item's index, or undefined if every reference holds.
 */
export async function findBrokenReference(
  { dialect, dataSource }: Database,
  runner: QueryRunner,
  { parentColumns }: ForeignKey,
  parents: readonly string[],
  fields: readonly Field[],
  items: readonly object[],
): Promise<number | undefined> {
  const { driver } = dataSource;
  // TypeORM 0.3 requires a third argument, which 1 no longer has.
  const bind: (sql: string, parameters: object, nativeParameters: object) => [string, unknown[]] =
    driver.escapeQueryWithParameters.bind(driver);
  const references = distinctReferences(fields, items);
  for (let start = 0; start < references.length; start += KEYS_PER_QUERY) {
    const slice = references.slice(start, start + KEYS_PER_QUERY);
    const parameters: Record<string, unknown> = {};
    const cases = slice.map(({ index, values }) => {
      const conditions = parentColumns.map((name, part) => {
        const parameter = `chunkwise_${index}_${part}`;
        parameters[parameter] = values[part];
        return `${dialect.syntax.quote(name)} = :${parameter}`;
      });
      const lookups = parents.map((parent) => `NOT EXISTS (SELECT 1 FROM ${parent} WHERE ${conditions.join(' AND ')})`);
      return `WHEN ${lookups.join(' AND ')} THEN ${index}`;
    });
    const sql = `SELECT CASE ${cases.join(' ')} ELSE -1 END AS broken`;
    const [text, values] = bind(sql, parameters, {});
    const [row] = (await runner.query(text, values)) as [{ broken: unknown }];
    if (Number(row.broken) >= 0) {
      return Number(row.broken);
    }
  }
  return undefined;
}

/** The values that the items refer to, each with the first item that has them. A reference with a null is none. */
function distinctReferences(fields: readonly Field[], items: readonly object[]) {
  const references = new Map<string, { index: number; values: unknown[] }>();
  for (const [index, item] of items.entries()) {
    if (!fields.every((field) => hasValue(field, item))) {
      continue;
    }
    const values = fields.map(({ get }) => get(item as Record<string, unknown>));
    const text = stringifyWithBigInts(values);
    if (!references.has(text)) {
      references.set(text, { index, values });
    }
  }
  return [...references.values()];
}
