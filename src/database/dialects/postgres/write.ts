import type { PoolClient } from 'pg';
import type { DriverError } from '../../dialect-errors.js';
import type { Rows } from '../../rows.js';
import type { Sql } from '../../sql-text.js';
import type { Sequence } from '../../write-rules.js';
import { type BulkWriter, onConflictClause, type Upsert } from '../../writing.js';
import { encodeCopyText } from './copy-text.js';
import { isAboutValue } from './errors.js';
import {
  goAsArrays,
  insertAsParameters,
  insertRows,
  splitIntoStatements,
  splitRows,
  tableWithColumns,
} from './insert.js';
import { PostgresKeyProbe } from './key-probe.js';
import type { PendingStatements } from './pending-statements.js';
import { runBatch } from './protocol.js';
import { advanceSequence } from './sequences.js';
import { withNumberedPlaceholders } from './syntax.js';

/** A usual chunk fits, so that the server works on it without a pause while the next is read. */
const VALUES_PER_STATEMENT = 128 * 1024;
/** A statement that has failed is split in half, or into parts of this size if those are smaller. */
const MAX_ROWS_AFTER_FAILURE = 500;
const ITEMS_PER_BATCH = 1000;
const ROW_AFFECTED_TWICE = '21000';

/** Writes rows with COPY where it can, and otherwise with INSERT statements of many rows. */
export class PostgresWriter implements BulkWriter {
  readonly valuesPerStatement = VALUES_PER_STATEMENT;
  readonly keyProbe: PostgresKeyProbe;

  constructor(private readonly pending: PendingStatements) {
    this.keyProbe = new PostgresKeyProbe(pending, this);
  }

  async insert(slices: Iterable<Rows>): Promise<void> {
    const queue = new SliceQueue(slices);
    const first = queue.current;
    if (isCopyable(first)) {
      await this.pending.copy(`COPY ${tableWithColumns(first)} FROM STDIN`, encodeWhileCopyable(queue));
    }
    while (queue.current) {
      for (const rows of splitIntoStatements(queue.current)) {
        const client = await this.pending.client();
        await (goAsArrays(rows) ? writeInOrder(client, rows, '') : insertRows(client, rows, ''));
      }
      queue.advance();
    }
  }

  async upsert(rows: Rows, upsert: Upsert): Promise<void> {
    const client = await this.pending.client();
    const conflictClause = onConflictClause(upsert);
    for (const part of splitIntoStatements(rows)) {
      await writeInOrder(client, part, conflictClause);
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

/**
 * Writes rows in one statement, or in smaller parts if two of them have the same key. One statement may not change
 * a row twice, and only the database knows which keys are equal.
 */
async function writeInOrder(client: PoolClient, rows: Rows, conflictClause: string): Promise<void> {
  if (rows.count === 1) {
    await insertRows(client, rows, conflictClause);
    return;
  }
  await client.query('SAVEPOINT chunkwise_upsert');
  try {
    await insertRows(client, rows, conflictClause);
    await client.query('RELEASE chunkwise_upsert');
  } catch (error) {
    const lacksColumn = isAboutValue(error as DriverError) && goAsArrays(rows);
    if (!lacksColumn && (error as DriverError).code !== ROW_AFFECTED_TWICE) {
      throw error;
    }
    await client.query('ROLLBACK TO chunkwise_upsert; RELEASE chunkwise_upsert');
    if (lacksColumn) {
      throw await withColumnNamed(error as DriverError, client, rows, conflictClause);
    }
    const parts = splitRows(rows, Math.min(Math.ceil(rows.count / 2), MAX_ROWS_AFTER_FAILURE));
    for (const part of parts.flatMap(splitIntoStatements)) {
      await writeInOrder(client, part, conflictClause);
    }
  }
}

/** Tries the rows again for an error that names the bad value's column. The caller's rollback removes what that writes. */
async function withColumnNamed(error: DriverError, client: PoolClient, rows: Rows, conflictClause: string) {
  try {
    await insertAsParameters(client, rows, conflictClause);
    return error;
  } catch (caught) {
    return (caught as DriverError).code === ROW_AFFECTED_TWICE ? error : (caught as DriverError);
  }
}
