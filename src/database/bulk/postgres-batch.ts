import { createRequire } from 'node:module';
import type { Connection, PoolClient } from 'pg';

let utils: { prepareValue: typeof prepareValue } | undefined;

/** How the driver itself writes dates, arrays and objects. It has no typed export, and is loaded at its first use. */
export function prepareValue(value: unknown): string | Buffer {
  utils ??= createRequire(import.meta.url)('pg/lib/utils') as NonNullable<typeof utils>;
  return utils.prepareValue(value);
}

/** Runs a statement once for each list of values, in one round trip. Resolves to the rows that each run touched. */
export function runBatch(client: PoolClient, text: string, lists: readonly (readonly unknown[])[]): Promise<number[]> {
  const prepared = lists.map((values) => values.map((value) => prepareValue(value)));
  const counts: number[] = [];
  return new Promise((resolve, reject) => {
    // The driver's interface for queries of one's own, as pg-cursor uses it.
    client.query({
      submit(connection: Connection) {
        connection.stream.cork();
        connection.parse({ text, name: '', types: [] }, true);
        for (const values of prepared) {
          connection.bind({ values }, true);
          connection.execute({}, true);
        }
        connection.sync();
        connection.stream.uncork();
      },
      /** The driver puts the end of its `query_timeout` timer here. */
      callback() {},
      handleDataRow() {},
      handleEmptyQuery() {},
      handleCommandComplete: ({ text }: { text: string }) => counts.push(Number(/\d+$/.exec(text)?.[0] ?? 0)),
      handleError(error: Error) {
        this.callback();
        reject(error);
      },
      handleReadyForQuery() {
        this.callback();
        resolve(counts);
      },
    });
  });
}
