import type { Client, Pool } from 'pg';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { defer, sendDeferred, takeDeferred } from './pending-statements.js';
import { type Dialect, inTransaction } from '../../dialect.js';

/** Data exceptions, broken constraints, a value too large for an index, and a trigger's RAISE. */
const ABOUT_RECORD = /^(22...|23...|54000|P0001)$/;
/** Connection faults, serialisation failures, deadlocks, too many connections, lock time-outs and shutdowns. */
const TRANSIENT = /^(08...|40001|40P01|53300|55P03|57P0[1235]|25P03)$/;
/** A sequence that has run out is in the class of data exceptions, but is no fault of the record. */
const SEQUENCE_EXHAUSTED = '2200H';
const CONNECTION_LOST =
  /^(Connection terminated|Client has encountered a connection error|Client was closed|timeout exceeded when trying to connect)/;

const ignore = () => {};

/** Between the pool's listener and TypeORM's a connection has none, and a restart of the server would end the process. */
function bearErrors(client: NodeJS.EventEmitter): void {
  if (!client.listeners('error').includes(ignore)) client.on('error', ignore);
}

export const postgres: Dialect = {
  name: 'postgres',
  now: 'CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000 AS bigint)',

  prepare({ driver }) {
    ((driver as PostgresDriver).master as Pool).off('acquire', bearErrors).on('acquire', bearErrors);
    return Promise.resolve();
  },

  async begin(runner, tag) {
    // TypeORM has to start the transaction to know of it. Its statement waits, with the tag, for the next one.
    const mark = tag ? `; SET LOCAL application_name = ${((await runner.connect()) as Client).escapeLiteral(tag)}` : '';
    const query = runner.query.bind(runner);
    const deferStart = async (text: string, ...rest: []): Promise<unknown> => {
      if (text !== 'START TRANSACTION') return sendDeferred(runner).then(() => query(text, ...rest));
      defer(runner, text + mark);
      // A subscriber may go to the driver's connection by itself.
      if (runner.dataSource.subscribers.length > 0) await query(takeDeferred(runner));
      return undefined;
    };
    runner.query = deferStart as typeof query;
    try {
      await runner.startTransaction();
    } finally {
      runner.query = query;
    }
    return undefined;
  },

  discard: (connection) => void (connection as Client).end().catch(() => {}),

  async evict(dataSource, tag) {
    await dataSource.query('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = $1', [tag]);
  },

  exclusively: (runner, name, work) =>
    inTransaction(runner, async () => {
      await runner.query('SELECT pg_advisory_xact_lock(hashtext($1))', [`chunkwise ${name}`]);
      return work();
    }),

  classify({ code, severity, message }) {
    if (CONNECTION_LOST.test(message)) return 'transient';
    if (typeof code !== 'string' || typeof severity !== 'string') return undefined;
    if (ABOUT_RECORD.test(code) && code !== SEQUENCE_EXHAUSTED) return 'record';
    return TRANSIENT.test(code) ? 'transient' : 'fatal';
  },
};
