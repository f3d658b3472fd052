import type { RowEncoding } from '../../../core/encoded-row.js';
import { FatalError } from '../../../core/errors.js';
import type { PageOptions, QueryResult, ResultColumn } from '../../../database/reading.js';
import { resultNameOf } from '../../../database/sql-syntax.js';
import { joinSql, type Sql } from '../../../database/sql-text.js';
import { keyText } from './key-values.js';
import type { Selection, SortColumn } from './selection.js';

/** The most rows that may share a key, since all of them must go in one page. */
const MAX_TIES = 100_000;
/** The most memory that the rows which share a key may take. */
const MAX_TIES_MEBIBYTES = 64;
/** A page ends when its rows take this much memory, however many were asked for. */
export const MAX_PAGE_BYTES = 8 * 1024 * 1024;

/** Rows in the order of the key. */
interface KeysetPage<Row = unknown[]> {
  readonly rows: Row[];
  /** Whether the page ended early because of its size in bytes. */
  readonly isTruncated: boolean;
}

interface PageQuery {
  readonly sql: Sql;
  readonly isIndexOrder: boolean | undefined;
}

interface KeyColumn extends SortColumn, ResultColumn {
  readonly sql: string;
  /** Where a row holds its value. */
  readonly index: number;
}

/** Conditions that select some of the rows after a key, and the index of the first key column to sort those by. */
type KeySegment = readonly [level: number, conditions: Sql[]];

/** Fetches the rows that follow a key. No row is found by its offset, so changes to the others lose none. */
export class Keyset {
  /** How many characters of a key the database is asked to sort by. It grows when a page has a longer one. */
  private keyLength: number;

  private constructor(
    private readonly selection: Selection<unknown>,
    readonly columns: readonly ResultColumn[],
    private readonly key: readonly KeyColumn[],
    private readonly select: Sql,
    private readonly keepsServerStyles: boolean,
  ) {
    this.keyLength = selection.database.dialect.reader.sortedCharacters ?? Infinity;
  }

  /** @param keepsServerStyles Keys and values are as the server is set up to print them. */
  static async open(selection: Selection<unknown>, keepsServerStyles = false): Promise<Keyset> {
    const { database, query, order, label } = selection;
    const { reader, syntax } = database.dialect;
    const noRows = ['SELECT * FROM (', ...query, ') q LIMIT 0'];
    const { columns } = await database.selectAll(noRows, false, undefined, { keepsServerStyles });
    const sortExpressions: string[] = [];
    const key: KeyColumn[] = [];
    for (const column of order) {
      const index = columns.findIndex(({ name }) => name === column.name);
      const found = columns[index];
      if (!found) {
        throw new FatalError(
          `${label} has no column "${column.name}" to sort by. It has: ${columns.map(({ name }) => name).join(', ')}.`,
        );
      }
      const described = await database.use(
        async () => reader.describeKey?.(database.dataSource, query, found) ?? found,
      );
      const name = `q.${resultNameOf(syntax, found.name)}`;
      const expression = described.sortBy?.(name);
      if (expression === undefined) {
        key.push({ ...column, ...described, sql: name, index });
      } else {
        // The expression is selected after the query's own columns, so that the key has its value.
        key.push({ ...column, ...described, sql: expression, index: columns.length + sortExpressions.length });
        sortExpressions.push(expression);
      }
    }
    const select = [`SELECT ${['q.*', ...sortExpressions].join(', ')} FROM (`, ...query, ') q'];
    return new Keyset(selection, columns, key, select, keepsServerStyles);
  }

  /** Gives the rows' values for each column of the key. */
  keysOf(rows: readonly unknown[][]): unknown[][] {
    return this.key.map(({ index }) => rows.map((row) => row[index]));
  }

  keyOf(row: readonly unknown[]): unknown[] {
    return this.key.map(({ index }) => row[index]);
  }

  /**
   * Fetches about `limit` rows, or fewer if they are large. Rows with equal keys stay together, since the next page
   * could not tell them apart.
   */
  async page(after: readonly unknown[] | undefined, limit: number): Promise<KeysetPage> {
    const page = await this.rowsAfter(after, limit, (query) => this.fetch(query, MAX_PAGE_BYTES));
    const { rows } = page;
    // A key that is longer than what was sorted by may have taken the place of another with the same beginning.
    const longestKey = this.longestKeyOf(rows);
    if (longestKey > this.keyLength) {
      this.keyLength = 2 ** Math.ceil(Math.log2(longestKey));
      return this.page(after, limit);
    }
    await this.assertKeyIsText(rows.at(-1));
    return this.selection.isUnique || rows.length === 0 ? page : { ...page, rows: await this.withTies(rows) };
  }

  /** Like `page`, for a unique key and columns that all have a `copyType`. */
  encodedPage<Item>(after: readonly unknown[] | undefined, limit: number, encoding: RowEncoding<Item>) {
    const { database } = this.selection;
    const { reader } = database.dialect;
    return this.rowsAfter(after, limit, ({ sql, isIndexOrder }) =>
      database.use(() => reader.selectEncoded!(database.dataSource, sql, isIndexOrder, MAX_PAGE_BYTES, encoding)),
    );
  }

  private async rowsAfter<Row>(
    after: readonly unknown[] | undefined,
    limit: number,
    fetch: (query: PageQuery) => Promise<{ rows: Row[]; isTruncated?: boolean }>,
  ): Promise<KeysetPage<Row>> {
    let rows: Row[] = [];
    let isTruncated = false;
    const segments: Iterable<KeySegment> = after ? this.segmentsAfter(after) : [[0, []]];
    for (const [level, conditions] of segments) {
      const found = await fetch(this.queryFor(conditions, this.key.slice(level), limit - rows.length));
      rows = rows.length === 0 ? found.rows : rows.concat(found.rows);
      isTruncated = found.isTruncated ?? false;
      if (isTruncated || rows.length === limit) {
        break;
      }
    }
    return { rows, isTruncated };
  }

  /**
   * What follows (a, b) is "the same a and a later b", then "a later a". Every database finds each of these in an index,
   * which it would not do for their disjunction, and they work for nulls and for mixed directions.
   */
  private *segmentsAfter(after: readonly unknown[]): Generator<KeySegment> {
    const { sortsNullsFirst } = this.selection.database.dialect.reader;
    for (let level = this.key.length - 1; level >= 0; level--) {
      const column = this.key[level]!;
      const value = after[level];
      const samePrefix = this.equalTo(after.slice(0, level));
      const nullsComeFirst = sortsNullsFirst !== column.descending;
      if (value !== null) {
        yield [level, [...samePrefix, compare(column, column.descending ? '<' : '>', value)]];
      }
      if (value === null && nullsComeFirst) {
        yield [level, [...samePrefix, [`${column.sql} IS NOT NULL`]]];
      }
      if (value !== null && !nullsComeFirst && column.nullable) {
        yield [level + 1, [...samePrefix, isNull(column)]];
      }
    }
  }

  private equalTo(values: readonly unknown[]): Sql[] {
    return values.map((value, level) =>
      value === null ? isNull(this.key[level]!) : compare(this.key[level]!, '=', value),
    );
  }

  /** Adds all rows that share the last row's key. Only the database can say which do: to it, "a" may equal "A". */
  private async withTies(rows: unknown[][]): Promise<unknown[][]> {
    const lastKey = this.keyOf(rows.at(-1)!);
    const maxBytes = MAX_TIES_MEBIBYTES * 1024 * 1024;
    const { rows: ties, isTruncated } = await this.fetch(
      this.queryFor(this.equalTo(lastKey), [], MAX_TIES + 1),
      maxBytes,
    );
    if (isTruncated || ties.length > MAX_TIES) {
      const limit = isTruncated ? `${MAX_TIES_MEBIBYTES} MiB of` : MAX_TIES;
      throw new FatalError(
        `${this.selection.label} has more than ${limit} rows with the key ${keyText(lastKey)}. Add a column to orderBy.`,
      );
    }
    if (ties.length === 0) {
      return rows;
    }
    const tiedKeys = new Set([lastKey, ...ties.map((row) => this.keyOf(row))].map(keyText));
    const lastUntiedIndex = rows.findLastIndex((row) => !tiedKeys.has(keyText(this.keyOf(row))));
    return rows.slice(0, lastUntiedIndex + 1).concat(ties);
  }

  /** Measures the keys that the database sorts by only in part, and refuses one that is too long for that. */
  private longestKeyOf(rows: readonly unknown[][]): number {
    let longest = 0;
    for (const { name, index, sortLength } of this.key) {
      if (sortLength === undefined) {
        continue;
      }
      for (const row of rows) {
        longest = Math.max(longest, (row[index] as string | null)?.length ?? 0);
      }
      if (longest > sortLength) {
        throw new FatalError(
          `${this.selection.label} cannot be sorted by "${name}": the database looks at only ${sortLength} characters of it.`,
        );
      }
    }
    return longest;
  }

  /** Bytes that are not text in the column's encoding are read as U+FFFD, and the next page cannot start from that. */
  private async assertKeyIsText(lastRow: readonly unknown[] | undefined): Promise<void> {
    const doubtful = lastRow && this.key.find(({ index }) => hasReplacementCharacter(lastRow[index]));
    if (!doubtful) {
      return;
    }
    const { rows } = await this.fetch(this.queryFor(this.equalTo(this.keyOf(lastRow)), [], 1), MAX_PAGE_BYTES);
    if (rows.length === 0) {
      throw new FatalError(
        `${this.selection.label} cannot be sorted by "${doubtful.name}": ${JSON.stringify(lastRow[doubtful.index])} is not valid text.`,
      );
    }
  }

  private queryFor(conditions: readonly Sql[], order: readonly KeyColumn[], limit: number): PageQuery {
    const where = conditions.length > 0 ? [' WHERE ', ...joinSql(conditions, ' AND ')] : [];
    const sortList = order.map(({ sql, descending }) => (descending ? `${sql} DESC` : sql)).join(', ');
    const orderBy = order.length > 0 ? ` ORDER BY ${sortList}` : '';
    const sql = [...this.select, ...where, orderBy, ` LIMIT ${limit}`];
    // Over the whole key the planner is left free, since a condition of the query may have a better index.
    const isIndexOrder = this.selection.isIndexed && order.length < this.key.length;
    return { sql, isIndexOrder };
  }

  private fetch({ sql, isIndexOrder }: PageQuery, maxBytes: number): Promise<QueryResult> {
    const { columns, keyLength, keepsServerStyles } = this;
    const page: PageOptions = { columns, keyLength, keepsServerStyles };
    return this.selection.database.selectAll(sql, isIndexOrder, maxBytes, page);
  }
}

function compare({ sql, bind }: KeyColumn, operator: string, value: unknown): Sql {
  return [`${sql} ${operator} `, ...(bind?.(value, sql) ?? [{ value }])];
}

function isNull(column: KeyColumn): Sql {
  return [column.isNull?.(column.sql) ?? `${column.sql} IS NULL`];
}

function hasReplacementCharacter(value: unknown): boolean {
  return typeof value === 'string' && value.includes('\uFFFD');
}
