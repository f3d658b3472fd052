import type { FieldDef, PoolClient } from 'pg';
import { withQueryRunner } from '../../query-runners.js';
import { type DialectReader, parseColumn, type QueryResult, toWholeNumber } from '../../reading.js';
import type { Sql } from '../../sql-text.js';
import { CursorFetcher } from './cursor-fetcher.js';
import { INTEGER_TYPES, runQuery } from './query.js';
import { withNumberedPlaceholders } from './syntax.js';

/** The ids of the built-in types, which PostgreSQL never changes. */
const BOOL = 16;
const BYTEA = 17;
const INT8 = 20;
const FLOAT4 = 700;
const FLOAT8 = 701;
const DATE = 1082;

const PARSERS = new Map<number, (text: string) => unknown>([
  [BOOL, (text) => text === 't'],
  [BYTEA, (text) => Buffer.from(text.slice(2), 'hex')],
  [INT8, toWholeNumber],
  [FLOAT4, Number],
  [FLOAT8, Number],
]);
/** The types whose values TypeORM can take as they are read here. */
const TYPES_WITHOUT_CONVERSION = new Set([BOOL, BYTEA, ...INTEGER_TYPES, FLOAT4, FLOAT8, DATE]);
/**
 * Makes the planner follow an index. Until a freshly loaded table is analysed, the planner expects few rows under a
 * key's first column. It would fetch and sort them all, for each page.
 */
const DISABLE_SORTING = `SELECT set_config('enable_sort', 'off', true), set_config('jit', 'off', true)`;

/** Reads PostgreSQL. */
export const reader: DialectReader = {
  sortsNullsFirst: false,

  selectAll(dataSource, sql, isIndexOrder, maxBytes) {
    return withQueryRunner(dataSource, async (runner) => {
      const client = (await runner.connect()) as PoolClient;
      return select(client, sql, isIndexOrder ? DISABLE_SORTING : undefined, maxBytes);
    });
  },

  async openCursor(dataSource, sql) {
    const runner = dataSource.createQueryRunner();
    const client = (await runner.connect()) as PoolClient;
    const fetcher = new CursorFetcher(client, 'chunkwise');
    const close = async () => {
      await fetcher.close();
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
    return { fetch: async (limit, maxBytes) => toQueryResult(client, await fetcher.fetch(limit, maxBytes)), close };
  },
};

async function select(client: PoolClient, sql: Sql, setting?: string, maxBytes?: number): Promise<QueryResult> {
  const response = await runQuery(client, withNumberedPlaceholders(sql), setting, maxBytes);
  return { ...toQueryResult(client, response), isTruncated: response.isTruncated };
}

function toQueryResult(client: PoolClient, { fields, rows }: { fields: FieldDef[]; rows: unknown[][] }): QueryResult {
  for (const [index, { dataTypeID }] of fields.entries()) {
    const parse = PARSERS.get(dataTypeID);
    if (parse) {
      parseColumn(rows, index, parse);
    }
  }
  const columns = fields.map(({ name, dataTypeID }) => {
    const parse = client.getTypeParser(dataTypeID) as (text: string) => unknown;
    return {
      name,
      toDriverValue: TYPES_WITHOUT_CONVERSION.has(dataTypeID) ? undefined : (value: unknown) => parse(String(value)),
    };
  });
  return { columns, rows };
}
