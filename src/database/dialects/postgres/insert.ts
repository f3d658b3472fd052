import type { PoolClient } from 'pg';
import { type Rows, sliceRows } from '../../rows.js';
import { doubleQuoted } from '../../sql-syntax.js';
import { canSendAsArrays, toColumnArrays, unnestClause } from './column-arrays.js';
import type { PostgresColumn } from './column-types.js';
import type { PostgresError } from './errors.js';

const PARAMETERS_PER_STATEMENT = 8000;
/** Fewer rows go as parameters, since an error about one of those tells its column. */
const MIN_ROWS_AS_ARRAYS = 32;

export function tableWithColumns({ table, columns }: Rows): string {
  return `${table.sql} (${columns.map(({ name }) => doubleQuoted(name)).join(', ')})`;
}

/** Splits rows into parts that `insertRows` can take. */
export function splitIntoStatements(rows: Rows): Rows[] {
  return goAsArrays(rows) ? [rows] : splitForParameters(rows);
}

function splitForParameters(rows: Rows): Rows[] {
  return splitRows(rows, Math.floor(PARAMETERS_PER_STATEMENT / rows.columns.length));
}

export function splitRows(rows: Rows, rowsPerPart: number): Rows[] {
  const length = Math.ceil(rows.count / rowsPerPart);
  return Array.from({ length }, (_, part) => sliceRows(rows, part * rowsPerPart, (part + 1) * rowsPerPart));
}

/** Runs one INSERT statement, and returns the number of rows that it wrote. */
export async function insertRows(
  client: PoolClient,
  rows: Rows,
  conflictClause: string,
  asArrays = goAsArrays(rows),
): Promise<number> {
  const { text, parameters } = asArrays ? selectFromArrays(rows) : valuesList(rows);
  const statement = `INSERT INTO ${tableWithColumns(rows)} OVERRIDING SYSTEM VALUE ${text}${conflictClause}`;
  try {
    const { rowCount } = await client.query(statement, parameters);
    return rowCount!;
  } catch (error) {
    if (!asArrays) {
      nameColumnOfParameter(error as PostgresError, rows);
    }
    throw error;
  }
}

/** Inserts rows with a parameter for each value. That is slower, but the error about a bad value tells its column. */
export async function insertAsParameters(client: PoolClient, rows: Rows, conflictClause: string): Promise<void> {
  for (const part of splitForParameters(rows)) {
    await insertRows(client, part, conflictClause, false);
  }
}

export function goAsArrays(rows: Rows): boolean {
  return rows.count >= MIN_ROWS_AS_ARRAYS && canSendAsArrays(rows);
}

/** The casts leave sizes and domains to the INSERT, which refuses a value where a cast would cut it. */
function selectFromArrays(rows: Rows): { text: string; parameters: unknown[] } {
  const casts = rows.columns.map(({ castType }: PostgresColumn, index) => `c${index}::${castType}`);
  return { text: `SELECT ${casts.join(', ')} FROM ${unnestClause(rows)}`, parameters: toColumnArrays(rows) };
}

function valuesList(rows: Rows): { text: string; parameters: unknown[] } {
  const width = rows.columns.length;
  const parameters: unknown[] = [];
  let tuples = '';
  for (const [index, value] of rows.values.entries()) {
    if (index > 0) {
      tuples += index % width === 0 ? '),(' : ',';
    }
    if (value === undefined) {
      tuples += 'DEFAULT';
    } else {
      parameters.push(value);
      tuples += `$${parameters.length}`;
    }
  }
  return { text: `VALUES (${tuples})`, parameters };
}

/** An error about a value that cannot be parsed names only its parameter. */
function nameColumnOfParameter(error: PostgresError, { columns, values }: Rows): void {
  const number = /portal parameter \$(\d+)/.exec(error.where ?? '')?.[1];
  const parameterIndexes = [...values.keys()].filter((index) => values[index] !== undefined);
  const index = parameterIndexes[Number(number) - 1];
  if (index !== undefined) {
    error.parameterColumn = columns[index % columns.length]!.name;
  }
}
