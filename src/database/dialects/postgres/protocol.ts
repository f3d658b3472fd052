import { createRequire } from 'node:module';
import type { Connection, PoolClient } from 'pg';
import { EventLoopYielder } from '../../../core/event-loop-yielder.js';

let utils: { prepareValue: typeof prepareValue } | undefined;

/** Encodes a value as the driver itself does. The driver's function has no typed export, and is loaded at its first use. */
export function prepareValue(value: unknown): string | Buffer {
  utils ??= createRequire(import.meta.url)('pg/lib/utils') as NonNullable<typeof utils>;
  return utils.prepareValue(value);
}

/** The driver's connection, with the methods for COPY that its types leave out. */
type CopyConnection = Connection & {
  sendCopyFromChunk(data: Buffer): void;
  endCopyFrom(): void;
  sendCopyFail(message: string): void;
};

type QueryCallback = (error: Error | null) => void;

/**
 * Runs a statement once for each list of values, and resolves to the rows that each run touched. It takes one round trip,
 * which makes updates by key several times as fast as a query for each.
 */
export function runBatch(
  client: PoolClient,
  text: string,
  valueLists: readonly (readonly unknown[])[],
): Promise<number[]> {
  const prepared = valueLists.map((values) => values.map((value) => prepareValue(value)));
  const submit = (connection: Connection) => {
    connection.stream.cork();
    connection.parse({ text, name: '', types: [] }, true);
    for (const values of prepared) {
      connection.bind({ values }, true);
      connection.execute({}, true);
    }
    connection.sync();
    connection.stream.uncork();
  };
  return submitMessages(client, submit, { text });
}

/** Sends the pieces of a COPY as they are encoded, so that the server works meanwhile. After an error it drops the rest. */
export async function runCopy(client: PoolClient, text: string, pieces: Iterable<Buffer>): Promise<void> {
  let hasFailed = false;
  let onAccepted: (connection: CopyConnection) => void;
  const accepted = new Promise<CopyConnection>((resolve) => {
    onAccepted = resolve;
  });
  // The driver's `query_timeout` may end the wait, as for a lock. The server then still expects the COPY to be ended.
  const handleCopyInResponse = (connection: CopyConnection) =>
    hasFailed ? connection.sendCopyFail('the client has stopped waiting') : onAccepted(connection);
  const ended = submitMessages(client, (connection) => connection.query(text), { text, handleCopyInResponse });
  const endedOrFailed = ended.catch(() => {
    hasFailed = true;
  });
  const connection = await Promise.race([accepted, ended as Promise<never>]);
  const yielder = new EventLoopYielder();
  try {
    for (const piece of pieces) {
      connection.sendCopyFromChunk(piece);
      if (yielder.isDue) {
        await yielder.pause();
      }
      if (hasFailed) {
        break;
      }
    }
  } catch (error) {
    connection.sendCopyFail('a value could not be encoded');
    await endedOrFailed;
    throw error;
  }
  connection.endCopyFrom();
  await ended;
}

/**
 * Sends protocol messages through the driver's interface for custom queries, as pg-cursor does. Resolves to the row
 * counts of the commands.
 * @param handlers More members of the query: handlers of messages, and the `text` that a tracing library shows.
 */
export function submitMessages(
  client: PoolClient,
  submit: (connection: CopyConnection) => void,
  handlers?: object,
): Promise<number[]> {
  const counts: number[] = [];
  return new Promise((resolve, reject) => {
    const query = {
      submit: (driverConnection: Connection) => submit(driverConnection as CopyConnection),
      /** The driver sets this to the callback below, wrapped by its `query_timeout` and by tracing libraries. */
      callback: undefined as QueryCallback | undefined,
      handleRowDescription() {},
      handleDataRow() {},
      handleEmptyQuery() {},
      handleCopyInResponse() {},
      handleCommandComplete({ text }: { text: string }) {
        const rowCount = /\d+$/.exec(text)?.[0] ?? 0;
        counts.push(Number(rowCount));
      },
      handleError(error: Error) {
        this.callback?.(error);
      },
      handleReadyForQuery() {
        this.callback?.(null);
      },
      ...handlers,
    };
    const onEnd: QueryCallback = (error) => (error ? reject(error) : resolve(counts));
    // The driver's types leave the callback of a custom query out.
    (client.query as (query: object, callback: QueryCallback) => void)(query, onEnd);
  });
}
