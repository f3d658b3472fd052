import { FatalError } from '../../../core/errors.js';
import type { ResultColumn } from '../../../database/reading.js';
import { joinSql, type Sql } from '../../../database/sql-text.js';
import { bulkOf, selectAll, selectOf } from '../source.js';
import { keyText } from './key-values.js';
import type { Selection, SortColumn } from './selection.js';

const MAX_TIES = 100_000;

interface KeyColumn extends SortColumn, ResultColumn {
  readonly sql: string;
  /** Where a row holds its value. */
  readonly index: number;
}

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
    const { quote } = bulkOf(database);
    const { columns } = await selectAll(database, ['SELECT * FROM (', ...query, ') q LIMIT 0']);
    const extra: string[] = [];
    const key = order.map((column): KeyColumn => {
      const index = columns.findIndex(({ name }) => name === column.name);
      const found = columns[index];
      if (!found)
        throw new FatalError(
          `${label} has no column "${column.name}" to sort by. It has: ${columns.map(({ name }) => name).join(', ')}.`,
        );
      const sql = found.sortBy?.(`q.${quote(found.name)}`);
      if (sql === undefined) return { ...column, ...found, sql: `q.${quote(found.name)}`, index };
      return { ...column, ...found, sql, index: columns.length + extra.push(sql) - 1 };
    });
    return new Keyset(selection, columns, key, [`SELECT ${['q.*', ...extra].join(', ')} FROM (`, ...query, ') q']);
  }

  /** For each column of the key, its values. */
  keysOf(rows: readonly unknown[][]): unknown[][] {
    return this.key.map(({ index }) => rows.map((row) => row[index]));
  }

  keyOf(row: readonly unknown[]): unknown[] {
    return this.key.map(({ index }) => row[index]);
  }

  /** About `limit` rows: those with equal keys are never parted, since the next page could not tell them apart. */
  async page(after: readonly unknown[] | undefined, limit: number): Promise<unknown[][]> {
    let rows: unknown[][] = [];
    for (const [level, conditions] of after ? this.stretchesAfter(after) : [[0, []] as const]) {
      const found = await this.fetch(conditions, this.key.slice(level), limit - rows.length);
      rows = rows.length === 0 ? found : rows.concat(found);
      if (rows.length === limit) break;
    }
    this.assertSortable(rows);
    return this.selection.isUnique || rows.length === 0 ? rows : this.withTies(rows);
  }

  /**
   * What follows (a, b) is "the same a and a later b", then "a later a". Every database finds each of these in an index,
   * which it would not do for their disjunction, and they work for nulls and for mixed directions.
   */
  private *stretchesAfter(after: readonly unknown[]): Generator<readonly [level: number, conditions: Sql[]]> {
    const { nullsFirst } = selectOf(this.selection.database);
    for (let level = this.key.length - 1; level >= 0; level--) {
      const [column, value] = [this.key[level]!, after[level]];
      const same = this.equalTo(after.slice(0, level));
      const nullsLead = nullsFirst !== column.descending;
      if (value !== null) yield [level, [...same, compare(column, column.descending ? '<' : '>', value)]];
      if (value === null && nullsLead) yield [level, [...same, [`${column.sql} IS NOT NULL`]]];
      if (value !== null && !nullsLead && column.nullable) yield [level + 1, [...same, [`${column.sql} IS NULL`]]];
    }
  }

  private equalTo(values: readonly unknown[]): Sql[] {
    return values.map((value, level) =>
      value === null ? [`${this.key[level]!.sql} IS NULL`] : compare(this.key[level]!, '=', value),
    );
  }

  /** The database says which keys are equal: to it, "a" and "A" may be. */
  private async withTies(rows: unknown[][]): Promise<unknown[][]> {
    const last = this.keyOf(rows.at(-1)!);
    const ties = await this.fetch(this.equalTo(last), [], MAX_TIES + 1);
    if (ties.length > MAX_TIES) {
      throw new FatalError(
        `${this.selection.label} has more than ${MAX_TIES} rows with the key ${keyText(last)}. Add a column to orderBy.`,
      );
    }
    if (ties.length === 0) return rows;
    const tied = new Set([last, ...ties.map((row) => this.keyOf(row))].map(keyText));
    return rows.slice(0, rows.findLastIndex((row) => !tied.has(keyText(this.keyOf(row)))) + 1).concat(ties);
  }

  private assertSortable(rows: readonly unknown[][]): void {
    for (const { name, index, sortLength } of this.key) {
      if (sortLength === undefined || !rows.some((row) => ((row[index] as string | null)?.length ?? 0) > sortLength))
        continue;
      throw new FatalError(
        `${this.selection.label} cannot be sorted by "${name}": the database looks at only ${sortLength} characters of it.`,
      );
    }
  }

  private async fetch(conditions: readonly Sql[], order: readonly KeyColumn[], limit: number): Promise<unknown[][]> {
    const where = conditions.length > 0 ? [' WHERE ', ...joinSql(conditions, ' AND ')] : [];
    const by = order.map(({ sql, descending }) => (descending ? `${sql} DESC` : sql)).join(', ');
    const sql = [...this.select, ...where, by && ` ORDER BY ${by}`, ` LIMIT ${limit}`];
    // Over the whole key the planner is left free, since a condition of the query may have a better index.
    const isIndexOrder = this.selection.isIndexed && order.length < this.key.length;
    return (await selectAll(this.selection.database, sql, isIndexOrder)).rows;
  }
}

function compare({ sql, bind }: KeyColumn, operator: string, value: unknown): Sql {
  return [`${sql} ${operator} `, ...(bind?.(value) ?? [{ value }])];
}
