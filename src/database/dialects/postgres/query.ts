import type { FieldDef, PoolClient } from 'pg';
import { RowCollector } from '../../row-collector.js';
import { submitMessages, prepareValue } from './protocol.js';
import { type RowSink, tapRows } from './socket-tap.js';

/** The ids of `smallint` and `integer`. */
export const INTEGER_TYPES = [21, 23];

interface Query {
  readonly text: string;
  readonly values: unknown[];
}

/**
 * Runs a query, and gives its cells as text, but those of `INTEGER_TYPES` as numbers.
 * @param setting A statement to run before it, in the same transaction.
 * @param maxBytes Once the rows take about this much memory, the rest are dropped as they arrive.
 */
export async function runQuery(client: PoolClient, query: Query, setting?: string, maxBytes?: number) {
  const collector = new RowCollector(maxBytes);
  const response = new QueryResponse((row) => collector.offer(row));
  await sendQuery(client, query, response, setting);
  return { fields: response.fields ?? [], rows: collector.rows, isTruncated: collector.isTruncated };
}

/** Runs a query, and hands its columns and rows to `response` as they arrive. */
export async function sendQuery(
  client: PoolClient,
  query: Query,
  response: QueryResponse,
  setting?: string,
): Promise<void> {
  const values = query.values.map((value) => prepareValue(value));
  await submitMessages(
    client,
    (connection) => {
      tapRows(connection.stream, response);
      connection.stream.cork();
      if (setting) {
        connection.parse({ text: setting, name: '', types: [] }, true);
        connection.bind({}, true);
        connection.execute({}, true);
      }
      connection.parse({ text: query.text, name: '', types: [] }, true);
      connection.bind({ values }, true);
      connection.describe({ type: 'P' }, true);
      connection.execute({}, true);
      connection.sync();
      connection.stream.uncork();
    },
    {
      handleRowDescription: ({ fields }: { fields: FieldDef[] }) => response.describe(fields),
      handleDataRow: ({ fields }: { fields: (string | null)[] }) => response.addDriverRow(fields),
    },
  );
}

/** Receives the response to a query, whether its rows come from the socket tap or from the driver. */
export class QueryResponse implements RowSink {
  fields: FieldDef[] | undefined;
  integers: boolean[] = [];

  constructor(private readonly onRow: (cells: unknown[]) => void) {}

  describe(fields: FieldDef[]): void {
    this.fields = fields;
    this.integers = fields.map(({ dataTypeID }) => INTEGER_TYPES.includes(dataTypeID));
  }

  addDriverRow(texts: (string | null)[]): void {
    this.add(texts.map((text, index) => (text !== null && this.integers[index] ? Number(text) : text)));
  }

  add(cells: unknown[]): void {
    // Only the query is described, so rows that come before that are the setting's.
    if (this.fields) {
      this.onRow(cells);
    }
  }
}
