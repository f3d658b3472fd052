import { createRequire } from 'node:module';
import type { Connection, PoolClient } from 'pg';
import { EventLoopYielder } from '../../../core/event-loop-yielder.js';

/** The least that a piece of a COPY holds, unless it is the last of its slice. */
export const PIECE_BYTES = 32 * 1024;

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

/** Runs a statement once for each list of values, in one round trip. Resolves to the rows that each run touched. */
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

/**
 * Sends the pieces of a COPY as they are encoded, without waiting for the server's go-ahead, so that it works meanwhile.
 * After an error it drops the rest. This saves a round trip: 100 rows took 0.28 ms, and 0.33 ms with pg-copy-streams.
 */
export async function runCopy(client: PoolClient, text: string, pieces: Iterable<Buffer>): Promise<void> {
  let onSubmitted: (connection: CopyConnection) => void;
  const submitted = new Promise<CopyConnection>((resolve) => {
    onSubmitted = resolve;
  });
  const submit = (connection: CopyConnection) => {
    // Bytes are held back until a piece's worth is there. So a small COPY, as when a bad row is singled out, is one packet.
    connection.stream.cork();
    connection.query(text);
    onSubmitted(connection);
  };
  const ended = submitMessages(client, submit, { text });
  let hasFailed = false;
  const endedOrFailed = ended.catch(() => {
    hasFailed = true;
  });
  const connection = await Promise.race([submitted, ended as Promise<never>]);
  const yielder = new EventLoopYielder();
  let heldBytes = 0;
  try {
    for (const piece of pieces) {
      connection.sendCopyFromChunk(piece);
      heldBytes += piece.length;
      if (heldBytes < PIECE_BYTES) {
        continue;
      }
      heldBytes = 0;
      connection.stream.uncork();
      if (yielder.isDue) {
        await yielder.pause();
      }
      if (hasFailed) {
        break;
      }
    }
  } catch (error) {
    connection.sendCopyFail('a value could not be encoded');
    connection.stream.uncork();
    await endedOrFailed;
    throw error;
  }
  connection.endCopyFrom();
  connection.stream.uncork();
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
