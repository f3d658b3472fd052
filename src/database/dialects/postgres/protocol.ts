import { createRequire } from 'node:module';
import type { Connection, PoolClient } from 'pg';
import { EventLoopYielder } from '../../../core/event-loop-yielder.js';

/** The least that a piece of a COPY holds, unless it is the last of its slice. */
export const PIECE_BYTES = 32 * 1024;

let utils: { prepareValue: typeof prepareValue } | undefined;

/** How the driver itself writes dates, arrays and objects. It has no typed export, and is loaded at its first use. */
export function prepareValue(value: unknown): string | Buffer {
  utils ??= createRequire(import.meta.url)('pg/lib/utils') as NonNullable<typeof utils>;
  return utils.prepareValue(value);
}

type Wire = Connection & {
  sendCopyFromChunk(data: Buffer): void;
  endCopyFrom(): void;
  sendCopyFail(message: string): void;
};

/** Runs a statement once for each list of values, in one round trip. Resolves to the rows that each run touched. */
export function runBatch(client: PoolClient, text: string, lists: readonly (readonly unknown[])[]): Promise<number[]> {
  const prepared = lists.map((values) => values.map((value) => prepareValue(value)));
  return exchange(client, (wire) => {
    wire.stream.cork();
    wire.parse({ text, name: '', types: [] }, true);
    for (const values of prepared) {
      wire.bind({ values }, true);
      wire.execute({}, true);
    }
    wire.sync();
    wire.stream.uncork();
  });
}

/**
 * Sends the pieces of a COPY as they are encoded, without waiting for the server's go-ahead, so that it works meanwhile.
 * After an error it drops the rest. This saves a round trip: 100 rows took 0.28 ms, and 0.33 ms with pg-copy-streams.
 */
export async function runCopy(client: PoolClient, text: string, pieces: Iterable<Buffer>): Promise<void> {
  let begin: (wire: Wire) => void;
  const begun = new Promise<Wire>((resolve) => (begin = resolve));
  const ended = exchange(client, (wire) => {
    // Held back until a piece's worth is there, so that a small COPY, as when a bad row is singled out, is one packet.
    wire.stream.cork();
    wire.query(text);
    begin(wire);
  });
  let hasFailed = false;
  const settled = ended.catch(() => (hasFailed = true));
  const wire = await Promise.race([begun, ended as Promise<never>]);
  const pace = new EventLoopYielder();
  let gathered = 0;
  try {
    for (const piece of pieces) {
      wire.sendCopyFromChunk(piece);
      if ((gathered += piece.length) < PIECE_BYTES) continue;
      gathered = 0;
      wire.stream.uncork();
      if (pace.isDue) await pace.pause();
      if (hasFailed) break;
    }
  } catch (error) {
    wire.sendCopyFail('a value could not be encoded');
    wire.stream.uncork();
    await settled;
    throw error;
  }
  wire.endCopyFrom();
  wire.stream.uncork();
  await ended;
}

/** Uses the driver's interface for queries of one's own, as pg-cursor does. Resolves to the commands' row counts. */
export function exchange(client: PoolClient, submit: (wire: Wire) => void, handlers?: object): Promise<number[]> {
  const counts: number[] = [];
  return new Promise((resolve, reject) => {
    client.query({
      submit: (connection: Connection) => submit(connection as Wire),
      /** The driver puts the end of its `query_timeout` timer here. */
      callback() {},
      handleDataRow() {},
      handleEmptyQuery() {},
      handleCopyInResponse() {},
      handleCommandComplete: ({ text }: { text: string }) => counts.push(Number(/\d+$/.exec(text)?.[0] ?? 0)),
      handleError(error: Error) {
        this.callback();
        reject(error);
      },
      handleReadyForQuery() {
        this.callback();
        resolve(counts);
      },
      ...handlers,
    });
  });
}
