import type { FieldDef, PoolClient } from 'pg';
import type { CopyCellType } from '../../../core/copy-rows.js';
import { withQueryRunner } from '../../query-runners.js';
import { type DialectReader, parseColumn, type QueryResult, type ResultColumn, toWholeNumber } from '../../reading.js';
import type { Sql } from '../../sql-text.js';
import { copyOut } from './copy-out.js';
import { CursorFetcher } from './cursor-fetcher.js';
import { INTEGER_TYPES, type QuerySettings, runQuery } from './query.js';
import { withNumberedPlaceholders } from './syntax.js';

/** The ids of the built-in types, which PostgreSQL never changes. */
const BOOL = 16;
const BYTEA = 17;
const INT8 = 20;
const FLOAT4 = 700;
const FLOAT8 = 701;
const DATE = 1082;
const TIMESTAMPTZ = 1184;
/** `regclass` and the other types that are printed as names, but compared as ids. */
const OBJECT_NAME_TYPES = new Set([24, 2202, 2203, 2204, 2205, 2206, 3734, 3769, 4089, 4096, 4191]);
/** The ids from this one on are those of the types that users and extensions have made. */
const FIRST_USER_TYPE = 16384;

const PARSERS = new Map<number, (text: string) => unknown>([
  [BOOL, (text) => text === 't'],
  [BYTEA, (text) => Buffer.from(text.slice(2), 'hex')],
  [INT8, toWholeNumber],
  [FLOAT4, Number],
  [FLOAT8, Number],
]);
const COPY_TYPES = new Map<number, CopyCellType>([
  [BOOL, 'boolean'],
  ...[...INTEGER_TYPES, INT8].map((typeId) => [typeId, 'integer'] as const),
  [FLOAT4, 'float'],
  [FLOAT8, 'float'],
]);
/** The types whose values TypeORM can take as they are read here. */
const TYPES_WITHOUT_CONVERSION = new Set([BOOL, BYTEA, ...INTEGER_TYPES, FLOAT4, FLOAT8, DATE]);
/**
 * Makes the planner follow an index. Until a freshly loaded table is analysed, the planner expects few rows under a
 * key's first column. It would fetch and sort them all, for each page.
 */
const DISABLE_SORTING = `SELECT set_config('enable_sort', 'off', true), set_config('jit', 'off', true)`;

/** Without these, a server may print bytes in another notation and floats without their last digits. */
const EXACT_OUTPUT = `SELECT set_config('bytea_output', 'hex', true), set_config('extra_float_digits', '3', true)`;
/**
 * Also prints dates and intervals in the forms that any server reads back alike. `TimeZone` stays, because a timestamp
 * is printed with its offset, and the user's own SQL takes its days from that zone.
 */
const STANDARD_OUTPUT = `${EXACT_OUTPUT}, set_config('DateStyle', 'ISO', true), set_config('IntervalStyle', 'postgres', true)`;
const ZONE_ABBREVIATION = /^(.*\d) ([A-Z]{3,6})$/;

/** Reads PostgreSQL. */
export const reader: DialectReader = {
  sortsNullsFirst: false,
  hasServerStyles: true,

  selectAll(dataSource, sql, isIndexOrder, maxBytes) {
    return withQueryRunner(dataSource, async (runner) => {
      const client = (await runner.connect()) as PoolClient;
      const planning = isIndexOrder ? DISABLE_SORTING : undefined;
      return select(client, sql, { planning, output: STANDARD_OUTPUT }, maxBytes);
    });
  },

  selectEncoded(dataSource, sql, isIndexOrder, maxBytes, encoding) {
    return withQueryRunner(dataSource, async (runner) => {
      const settings = isIndexOrder ? [DISABLE_SORTING, STANDARD_OUTPUT] : [STANDARD_OUTPUT];
      return copyOut((await runner.connect()) as PoolClient, sql, settings, encoding, maxBytes);
    });
  },

  async openCursor(dataSource, sql, keepsServerStyles) {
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
      await client.query(keepsServerStyles ? EXACT_OUTPUT : STANDARD_OUTPUT);
    } catch (error) {
      await close();
      throw error;
    }
    return { fetch: async (limit, maxBytes) => toQueryResult(client, await fetcher.fetch(limit, maxBytes)), close };
  },
};

async function select(client: PoolClient, sql: Sql, settings?: QuerySettings, maxBytes?: number): Promise<QueryResult> {
  const response = await runQuery(client, withNumberedPlaceholders(sql), settings, maxBytes);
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
      bind: binderOf(dataTypeID),
      copyType: COPY_TYPES.get(dataTypeID) ?? (PARSERS.has(dataTypeID) ? undefined : ('text' as const)),
      toDriverValue: TYPES_WITHOUT_CONVERSION.has(dataTypeID) ? undefined : (value: unknown) => parse(String(value)),
    };
  });
  return { columns, rows };
}

function binderOf(typeId: number): ResultColumn['bind'] {
  if (typeId === TIMESTAMPTZ) {
    return bindTimestamp;
  }
  // A bare parameter takes its type from the operator, which may be a record or an id. COALESCE gives it the column's.
  const needsColumnType = typeId >= FIRST_USER_TYPE || OBJECT_NAME_TYPES.has(typeId);
  return needsColumnType ? (value, column) => ['COALESCE(', { value }, `, ${column})`] : undefined;
}

/**
 * An older checkpoint may hold a timestamp in the server's own style, which ends with an abbreviation like CST. That
 * stands for the session's zone, whereas PostgreSQL would look it up in a list that gives it to another.
 */
function bindTimestamp(value: unknown): Sql {
  const [, localTime, abbreviation] = ZONE_ABBREVIATION.exec(String(value)) ?? [];
  if (localTime === undefined) {
    return [{ value }];
  }
  const inSessionZone = ['CAST(', { value: localTime }, ' AS timestamptz)'];
  const isThatZone = ['to_char(', ...inSessionZone, ", 'TZ') = ", { value: abbreviation }];
  // The cast through text puts the look-up off until it is needed, since it fails for a name that is not in the list.
  const inListedZone = ['CAST(CAST(', { value }, ' AS text) AS timestamptz)'];
  return ['CASE WHEN ', ...isThatZone, ' THEN ', ...inSessionZone, ' ELSE ', ...inListedZone, ' END'];
}
