import type { DriverError } from '../../dialect-errors.js';
import type { KeyProbe } from '../../key-probe.js';
import type { Rows } from '../../rows.js';
import { doubleQuoted } from '../../sql-syntax.js';
import type { Table } from '../../table.js';
import type { BulkWriter } from '../../writing.js';
import { listKeys, type PostgresKey } from './catalog-keys.js';
import { toColumnArrays, unnestClause } from './column-arrays.js';
import type { PostgresColumn } from './column-types.js';
import { FOREIGN_KEY_VIOLATION } from './errors.js';
import { insertRows, splitIntoStatements } from './insert.js';
import type { PendingStatements } from './pending-statements.js';

/** Marks a finding that holds whatever becomes of the other new rows: the key is in the table, or the parent is not. */
const CERTAIN = 0;

/** The query's findings, in the order of the rows and then of the keys. `group` is `CERTAIN`, or names equal keys. */
type Finding = [rowIndex: number, keyIndex: number, group: number];

/** Looks the keys of many rows up with one query. */
export class PostgresKeyProbe implements KeyProbe<PostgresKey> {
  constructor(
    private readonly pending: PendingStatements,
    private readonly writer: Pick<BulkWriter, 'insert'>,
  ) {}

  async listKeys(table: Table): Promise<PostgresKey[]> {
    return listKeys(await this.pending.client(), table);
  }

  async findBrokenKeys(rows: Rows, keys: readonly PostgresKey[]): Promise<Map<number, PostgresKey>> {
    const client = await this.pending.client();
    const result = await client.query<{ json: string }>(findingsQuery(rows, keys), toColumnArrays(rows));
    return replayFindings(JSON.parse(result.rows[0]!.json) as Finding[], keys);
  }

  /** Foreign keys are checked when a statement ends, by which time all of its rows have passed the other rules. */
  async confirmBrokenReferences(slices: Iterable<Rows>): Promise<boolean> {
    for (const rows of slices) {
      await this.pending.add('SAVEPOINT chunkwise_probe');
      const failure = await this.writer.insert([rows]).catch((error: DriverError) => error);
      if (failure && failure.code !== FOREIGN_KEY_VIOLATION) {
        throw failure;
      }
      await this.pending.addRollback('ROLLBACK TO chunkwise_probe; RELEASE chunkwise_probe');
      if (!failure) {
        return false;
      }
    }
    return true;
  }

  /** ON CONFLICT looks for the key before it stores anything, so these rows leave no dead ones in the table. */
  async confirmRepeatedKeys(slices: Iterable<Rows>): Promise<boolean> {
    const client = await this.pending.client();
    let insertedCount = 0;
    for (const slice of slices) {
      for (const rows of splitIntoStatements(slice)) {
        insertedCount += await insertRows(client, rows, ' ON CONFLICT DO NOTHING');
      }
    }
    return insertedCount === 0;
  }
}

function findingsQuery(rows: Rows, keys: readonly PostgresKey[]): string {
  // A value is compared as its column would store it, so rounded to the column's scale or precision.
  const storedValues = rows.columns.map(({ name, type, castType = type }: PostgresColumn, index) => {
    const storedType = type.includes('(') ? type : castType;
    return `c${index}::${storedType} AS ${doubleQuoted(name)}`;
  });
  return `
    WITH new_rows AS (SELECT place - 1 AS chunkwise_row, ${storedValues.join(', ')} FROM ${unnestClause(rows)})
    SELECT coalesce(json_agg(ARRAY[row_index, key_index, key_group] ORDER BY row_index, key_index), '[]')::text AS json
    FROM (${keys.flatMap(selectsOf).join(' UNION ALL ')}) findings(row_index, key_index, key_group)`;
}

function selectsOf({ rule, parts, target, targetParts, predicate }: PostgresKey, keyIndex: number): string[] {
  const names = parts.map((_, index) => `part${index}`);
  const newKeys = `(
    SELECT chunkwise_row, ${parts.join(', ')} FROM new_rows
    WHERE ${predicate} AND num_nulls(${parts.join(', ')}) = 0
  ) chunkwise_key(chunkwise_row, ${names.join(', ')})`;
  const matches = targetParts.map((part, index) => `(${part}) = chunkwise_key.${names[index]}`);
  // OFFSET keeps this a look-up for each row, whatever the statistics say about a table that is being filled.
  const isInTarget = `EXISTS (SELECT FROM ${target} WHERE ${predicate} AND ${matches.join(' AND ')} OFFSET 0)`;
  const selectCertain = `SELECT chunkwise_row, ${keyIndex}, ${CERTAIN} FROM ${newKeys}`;
  if (rule === 'reference') {
    return [`${selectCertain} WHERE NOT ${isInTarget}`];
  }
  const selectRepeated = `
    SELECT chunkwise_row, ${keyIndex}, first_row + 1 FROM (
      SELECT chunkwise_row, min(chunkwise_row) OVER equal AS first_row, count(*) OVER equal AS row_count
      FROM ${newKeys} WINDOW equal AS (PARTITION BY ${names.join(', ')})
    ) counted WHERE row_count > 1`;
  return [`${selectCertain} WHERE ${isInTarget}`, selectRepeated];
}

/** Goes through the rows in order. Of the rows with equal keys, the first that nothing else refuses takes the key. */
function replayFindings(findings: readonly Finding[], keys: readonly PostgresKey[]): Map<number, PostgresKey> {
  const brokenKeys = new Map<number, PostgresKey>();
  const claimantsByKey = keys.map(() => new Map<number, number>());
  for (const [rowIndex, keyIndex, group] of findings) {
    if (brokenKeys.has(rowIndex)) {
      continue;
    }
    const claimants = claimantsByKey[keyIndex]!;
    const claimant = claimants.get(group);
    const isTaken = claimant !== undefined && !brokenKeys.has(claimant);
    if (group === CERTAIN || isTaken) {
      brokenKeys.set(rowIndex, keys[keyIndex]!);
    } else {
      claimants.set(group, rowIndex);
    }
  }
  return brokenKeys;
}
