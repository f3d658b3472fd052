import type { PoolClient } from 'pg';
import { numbered, type Sql } from '../../sql-text.js';
import { INTEGER_TYPES, runQuery } from './query.js';
import { type Result, type Select, wholeNumber } from '../../reading.js';

/** The ids of the built-in types, which PostgreSQL never changes. */
const [BOOL, BYTEA, INT8, FLOAT4, FLOAT8, DATE] = [16, 17, 20, 700, 701, 1082] as const;

const PARSERS = new Map<number, (text: string) => unknown>([
  [BOOL, (text) => text === 't'],
  [BYTEA, (text) => Buffer.from(text.slice(2), 'hex')],
  [INT8, wholeNumber],
  ...[FLOAT4, FLOAT8].map((type) => [type, Number] as const),
]);
const AS_THE_DRIVER_GIVES = new Set([BOOL, BYTEA, ...INTEGER_TYPES, FLOAT4, FLOAT8, DATE]);
/**
 * Until a freshly loaded table is analysed, the planner expects few rows under a key's first column. It would fetch and
 * sort them all, for each page.
 */
const NO_SORTING = `SELECT set_config('enable_sort', 'off', true), set_config('jit', 'off', true)`;

export const postgresSelect: Select = {
  nullsFirst: false,

  async all({ dataSource }, sql, isIndexOrder) {
    const runner = dataSource.createQueryRunner();
    try {
      return await select((await runner.connect()) as PoolClient, sql, isIndexOrder ? NO_SORTING : undefined);
    } finally {
      await runner.release();
    }
  },

  async cursor({ dataSource }, sql) {
    const runner = dataSource.createQueryRunner();
    const client = (await runner.connect()) as PoolClient;
    const close = async () => {
      await client.query('ROLLBACK').catch(() => {});
      await runner.release();
    };
    try {
      // A scan of a large table would otherwise begin wherever the last one stopped.
      await client.query('BEGIN READ ONLY; SET LOCAL synchronize_seqscans = off; SET LOCAL cursor_tuple_fraction = 1');
      await select(client, ['DECLARE chunkwise NO SCROLL CURSOR FOR ', ...sql]);
    } catch (error) {
      await close();
      throw error;
    }
    return { fetch: (limit) => select(client, [`FETCH ${limit} FROM chunkwise`]), close };
  },
};

async function select(client: PoolClient, sql: Sql, setting?: string): Promise<Result> {
  const { fields, rows } = await runQuery(client, numbered(sql), setting);
  for (const [index, { dataTypeID }] of fields.entries()) {
    const parse = PARSERS.get(dataTypeID);
    if (parse) for (const row of rows) if (row[index] !== null) row[index] = parse(row[index] as string);
  }
  const columns = fields.map(({ name, dataTypeID }) => {
    const parse = client.getTypeParser(dataTypeID) as (text: string) => unknown;
    return {
      name,
      toDriverValue: AS_THE_DRIVER_GIVES.has(dataTypeID) ? undefined : (value: unknown) => parse(String(value)),
    };
  });
  return { columns, rows };
}
