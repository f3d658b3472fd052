import type { PoolClient } from 'pg';
import type { QueryRunner } from 'typeorm';
import { describePostgres } from './catalog.js';
import { doubleQuoted as quote } from '../../table.js';
import { noteAborted, sendDeferred, takeDeferred } from './pending-statements.js';
import type { DriverError } from '../../dialect.js';
import { numbered } from '../../sql-text.js';
import { type Bulk, onConflict } from '../../writing.js';
import { copyText } from './copy-text.js';
import { runBatch, runCopy } from './protocol.js';
import { type Rows, SliceQueue, sliceRows } from '../../rows.js';

const PARAMETERS_PER_STATEMENT = 8000;
const RUNS_PER_BATCH = 1000;
const ROW_AFFECTED_TWICE = '21000';

export const postgresBulk: Bulk = {
  quote,
  describe: describePostgres,

  async insert(runner, slices) {
    const queue = new SliceQueue(slices);
    const first = queue.head;
    if (isCopyable(first)) {
      const client = (await runner.connect()) as PoolClient;
      try {
        await runCopy(client, `${takeDeferred(runner)}COPY ${targetOf(first)} FROM STDIN`, copyablePieces(queue));
      } catch (error) {
        noteAborted(runner);
        throw error;
      }
    }
    for (; queue.head; queue.advance()) {
      for (const part of statementsOf(queue.head)) await insertValues(await clientOf(runner), part, '');
    }
  },

  async upsert(runner, rows, change) {
    for (const part of statementsOf(rows)) await upsertInOrder(runner, part, onConflict(change, quote));
  },

  async each(runner, statement, items) {
    const client = await clientOf(runner);
    const { text, values } = numbered(statement);
    const counts: number[] = [];
    for (let start = 0; start < items.length; start += RUNS_PER_BATCH) {
      const lists = items.slice(start, start + RUNS_PER_BATCH).map((item) => values.map((get) => get(item)));
      counts.push(...(await runBatch(client, text, lists)));
    }
    return counts;
  },

  textType: () => 'text',

  refusedRow(error) {
    const line = /^COPY .*?, line (\d+)/m.exec((error as { where?: string }).where ?? '')?.[1];
    return line === undefined ? undefined : Number(line) - 1;
  },

  explain(error, table) {
    const { code, column, constraint, where } = error as DriverError & { constraint?: string; where?: string };
    if (code === '23505') {
      const columns = table.uniqueKeys.get(constraint ?? '');
      return columns && { rule: 'unique', columns };
    }
    if (code === '23502' && typeof column === 'string') return { rule: 'required', columns: [column] };
    const named = table.columns.find(({ name }) => where?.includes(`, column ${name}: `));
    return named && { rule: 'other', columns: [named.name] };
  },
};

async function clientOf(runner: QueryRunner): Promise<PoolClient> {
  await sendDeferred(runner);
  return (await runner.connect()) as PoolClient;
}

/** COPY has no word for "the default", and takes no views. */
function isCopyable(rows: Rows | undefined): rows is Rows {
  return rows !== undefined && !rows.table.isView && !rows.values.includes(undefined);
}

// Not declared inside `insert`: V8 would make it a class of objects in the old generation, which keeps the chunk alive.
function* copyablePieces(queue: SliceQueue): Generator<Buffer> {
  for (; isCopyable(queue.head); queue.advance()) yield* copyText(queue.head.values, queue.head.columns.length);
}

const targetOf = ({ table, columns }: Rows) => `${table.sql} (${columns.map(({ name }) => quote(name)).join(', ')})`;

function* statementsOf(rows: Rows): Generator<Rows> {
  const step = Math.floor(PARAMETERS_PER_STATEMENT / rows.columns.length);
  for (let start = 0; start < rows.count; start += step) yield sliceRows(rows, start, start + step);
}

async function insertValues(client: PoolClient, rows: Rows, ending: string): Promise<void> {
  const width = rows.columns.length;
  const parameters: unknown[] = [];
  let list = '';
  for (const [index, value] of rows.values.entries()) {
    list += index === 0 ? '' : index % width === 0 ? '),(' : ',';
    list += value === undefined ? 'DEFAULT' : `$${parameters.push(value)}`;
  }
  await client.query(`INSERT INTO ${targetOf(rows)} OVERRIDING SYSTEM VALUE VALUES (${list})${ending}`, parameters);
}

/** One statement may not change a row twice, and only the database knows which keys are equal. */
async function upsertInOrder(runner: QueryRunner, rows: Rows, ending: string): Promise<void> {
  const client = await clientOf(runner);
  if (rows.count === 1) return insertValues(client, rows, ending);
  await client.query('SAVEPOINT chunkwise_upsert');
  try {
    await insertValues(client, rows, ending);
    await client.query('RELEASE chunkwise_upsert');
  } catch (error) {
    if ((error as DriverError).code !== ROW_AFFECTED_TWICE) throw error;
    await client.query('ROLLBACK TO chunkwise_upsert; RELEASE chunkwise_upsert');
    await upsertInOrder(runner, sliceRows(rows, 0, rows.count >> 1), ending);
    await upsertInOrder(runner, sliceRows(rows, rows.count >> 1, rows.count), ending);
  }
}
