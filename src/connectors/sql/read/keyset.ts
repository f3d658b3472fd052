import { FatalError } from '../../../core/errors.js';
import type { QueryResult, ResultColumn } from '../../../database/reading.js';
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
interface KeysetPage {
  readonly rows: unknown[][];
  /** Whether the page ended early because of its size in bytes. */
  readonly isTruncated: boolean;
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
  private constructor(
    private readonly selection: Selection<unknown>,
    readonly columns: readonly ResultColumn[],
    private readonly key: readonly KeyColumn[],
    private readonly select: Sql,
  ) {}

  static async open(selection: Selection<unknown>): Promise<Keyset> {
    const { database, query, order, label } = selection;
    const { quote } = database.dialect.syntax;
    const { columns } = await database.selectAll(['SELECT * FROM (', ...query, ') q LIMIT 0']);
    const sortExpressions: string[] = [];
    const key = order.map((column): KeyColumn => {
      const index = columns.findIndex(({ name }) => name === column.name);
      const found = columns[index];
      if (!found) {
        throw new FatalError(
          `${label} has no column "${column.name}" to sort by. It has: ${columns.map(({ name }) => name).join(', ')}.`,
        );
      }
      const sql = found.sortBy?.(`q.${quote(found.name)}`);
      if (sql === undefined) {
        return { ...column, ...found, sql: `q.${quote(found.name)}`, index };
      }
      // The expression is selected after the query's own columns, so that the key has its value.
      sortExpressions.push(sql);
      return { ...column, ...found, sql, index: columns.length + sortExpressions.length - 1 };
    });
    return new Keyset(selection, columns, key, [
      `SELECT ${['q.*', ...sortExpressions].join(', ')} FROM (`,
      ...query,
      ') q',
    ]);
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
    let rows: unknown[][] = [];
    let isTruncated = false;
    const segments: Iterable<KeySegment> = after ? this.segmentsAfter(after) : [[0, []]];
    for (const [level, conditions] of segments) {
      const found = await this.fetch(conditions, this.key.slice(level), limit - rows.length, MAX_PAGE_BYTES);
      rows = rows.length === 0 ? found.rows : rows.concat(found.rows);
      isTruncated = found.isTruncated ?? false;
      if (isTruncated || rows.length === limit) {
        break;
      }
    }
    this.assertSortable(rows);
    if (!this.selection.isUnique && rows.length > 0) {
      rows = await this.withTies(rows);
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
        yield [level + 1, [...samePrefix, [`${column.sql} IS NULL`]]];
      }
    }
  }

  private equalTo(values: readonly unknown[]): Sql[] {
    return values.map((value, level) =>
      value === null ? [`${this.key[level]!.sql} IS NULL`] : compare(this.key[level]!, '=', value),
    );
  }

  /** Adds all rows that share the last row's key. Only the database can say which do: to it, "a" may equal "A". */
  private async withTies(rows: unknown[][]): Promise<unknown[][]> {
    const lastKey = this.keyOf(rows.at(-1)!);
    const maxBytes = MAX_TIES_MEBIBYTES * 1024 * 1024;
    const { rows: ties, isTruncated } = await this.fetch(this.equalTo(lastKey), [], MAX_TIES + 1, maxBytes);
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

  private assertSortable(rows: readonly unknown[][]): void {
    for (const { name, index, sortLength } of this.key) {
      if (sortLength === undefined) {
        continue;
      }
      const hasLongerValue = rows.some((row) => ((row[index] as string | null)?.length ?? 0) > sortLength);
      if (hasLongerValue) {
        throw new FatalError(
          `${this.selection.label} cannot be sorted by "${name}": the database looks at only ${sortLength} characters of it.`,
        );
      }
    }
  }

  private fetch(
    conditions: readonly Sql[],
    order: readonly KeyColumn[],
    limit: number,
    maxBytes: number,
  ): Promise<QueryResult> {
    const where = conditions.length > 0 ? [' WHERE ', ...joinSql(conditions, ' AND ')] : [];
    const sortList = order.map(({ sql, descending }) => (descending ? `${sql} DESC` : sql)).join(', ');
    const orderBy = order.length > 0 ? ` ORDER BY ${sortList}` : '';
    const sql = [...this.select, ...where, orderBy, ` LIMIT ${limit}`];
    // Over the whole key the planner is left free, since a condition of the query may have a better index.
    const isIndexOrder = this.selection.isIndexed && order.length < this.key.length;
    return this.selection.database.selectAll(sql, isIndexOrder, maxBytes);
  }
}

function compare({ sql, bind }: KeyColumn, operator: string, value: unknown): Sql {
  return [`${sql} ${operator} `, ...(bind?.(value, sql) ?? [{ value }])];
}
