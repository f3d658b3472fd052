import type { PoolClient } from 'pg';
import type { DriverError } from '../../dialect-errors.js';
import { type Rows, sliceRows } from '../../rows.js';
import { doubleQuoted } from '../../sql-syntax.js';
import type { Sql } from '../../sql-text.js';
import type { Sequence } from '../../write-rules.js';
import { type BulkWriter, onConflictClause, type Upsert } from '../../writing.js';
import { encodeCopyText } from './copy-text.js';
import type { PostgresError } from './errors.js';
import type { PendingStatements } from './pending-statements.js';
import { runBatch } from './protocol.js';
import { advanceSequence } from './sequences.js';
import { withNumberedPlaceholders } from './syntax.js';

const PARAMETERS_PER_STATEMENT = 8000;
const ITEMS_PER_BATCH = 1000;
const ROW_AFFECTED_TWICE = '21000';

/** Writes rows with COPY where it can, and otherwise with INSERT statements of many rows. */
export class PostgresWriter implements BulkWriter {
  constructor(private readonly pending: PendingStatements) {}

  async insert(slices: Iterable<Rows>): Promise<void> {
    const queue = new SliceQueue(slices);
    const first = queue.current;
    if (isCopyable(first)) {
      await this.pending.copy(`COPY ${tableWithColumns(first)} FROM STDIN`, encodeWhileCopyable(queue));
    }
    while (queue.current) {
      for (const rows of splitIntoStatements(queue.current)) {
        const client = await this.pending.client();
        await insertValues(client, rows, '');
      }
      queue.advance();
    }
  }

  async upsert(rows: Rows, upsert: Upsert): Promise<void> {
    const client = await this.pending.client();
    const conflictClause = onConflictClause(upsert);
    for (const part of splitIntoStatements(rows)) {
      await upsertInOrder(client, part, conflictClause);
    }
  }

  async runForEach<Item>(statement: Sql<(item: Item) => unknown>, items: readonly Item[]): Promise<number[]> {
    const client = await this.pending.client();
    const { text, values: getters } = withNumberedPlaceholders(statement);
    const counts: number[] = [];
    for (let start = 0; start < items.length; start += ITEMS_PER_BATCH) {
      const valueLists = items.slice(start, start + ITEMS_PER_BATCH).map((item) => getters.map((get) => get(item)));
      const batchCounts = await runBatch(client, text, valueLists);
      counts.push(...batchCounts);
    }
    return counts;
  }

  async advanceSequence(sequence: Sequence, lowest: bigint, highest: bigint): Promise<boolean> {
    await advanceSequence(await this.pending.client(), sequence, lowest, highest);
    return true;
  }
}

/** An iterator over slices that lets the current one be inspected before the next is taken. */
class SliceQueue {
  current: Rows | undefined;
  private readonly remaining: Iterator<Rows, unknown>;

  constructor(slices: Iterable<Rows, unknown>) {
    this.remaining = slices[Symbol.iterator]();
    this.advance();
  }

  advance(): void {
    const next = this.remaining.next();
    this.current = next.done ? undefined : next.value;
  }
}

/** COPY cannot ask for a column's default in one row or write to a view, ignores rules, and is refused under row-level security. */
function isCopyable(rows: Rows | undefined): rows is Rows {
  if (rows === undefined) {
    return false;
  }
  const { isView, hasInsertRules, hasRowSecurity } = rows.table;
  return !isView && !hasInsertRules && !hasRowSecurity && !rows.values.includes(undefined);
}

/**
 * Encodes slices up to the first that COPY cannot take. It must not be declared inside `insert`: V8 would make a class
 * of objects for it in the old generation at each call, which keeps the chunk alive.
 */
function* encodeWhileCopyable(queue: SliceQueue): Generator<Buffer> {
  while (isCopyable(queue.current)) {
    yield* encodeCopyText(queue.current.values, queue.current.columns.length);
    queue.advance();
  }
}

function tableWithColumns({ table, columns }: Rows): string {
  return `${table.sql} (${columns.map(({ name }) => doubleQuoted(name)).join(', ')})`;
}

function* splitIntoStatements(rows: Rows): Generator<Rows> {
  const rowsPerStatement = Math.floor(PARAMETERS_PER_STATEMENT / rows.columns.length);
  for (let start = 0; start < rows.count; start += rowsPerStatement) {
    yield sliceRows(rows, start, start + rowsPerStatement);
  }
}

async function insertValues(client: PoolClient, rows: Rows, conflictClause: string): Promise<void> {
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
  const text = `INSERT INTO ${tableWithColumns(rows)} OVERRIDING SYSTEM VALUE VALUES (${tuples})${conflictClause}`;
  try {
    await client.query(text, parameters);
  } catch (error) {
    nameColumnOfParameter(error as PostgresError, rows);
    throw error;
  }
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

/**
 * Upserts rows in one statement, or each half by itself if two of them have the same key. One statement may not change
 * a row twice, and only the database knows which keys are equal.
 */
async function upsertInOrder(client: PoolClient, rows: Rows, conflictClause: string): Promise<void> {
  if (rows.count === 1) {
    return insertValues(client, rows, conflictClause);
  }
  await client.query('SAVEPOINT chunkwise_upsert');
  try {
    await insertValues(client, rows, conflictClause);
    await client.query('RELEASE chunkwise_upsert');
  } catch (error) {
    if ((error as DriverError).code !== ROW_AFFECTED_TWICE) {
      throw error;
    }
    await client.query('ROLLBACK TO chunkwise_upsert; RELEASE chunkwise_upsert');
    const middle = Math.floor(rows.count / 2);
    await upsertInOrder(client, sliceRows(rows, 0, middle), conflictClause);
    await upsertInOrder(client, sliceRows(rows, middle, rows.count), conflictClause);
  }
}
