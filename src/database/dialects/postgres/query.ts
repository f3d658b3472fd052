import type { Connection, FieldDef, PoolClient } from 'pg';
import { RowCollector } from '../../row-collector.js';
import { submitMessages, prepareValue } from './protocol.js';

/** The ids of `smallint` and `integer`. */
export const INTEGER_TYPES = [21, 23];

interface Query {
  readonly text: string;
  readonly values: unknown[];
}

/** Statements that change settings for the query's own transaction. */
export interface QuerySettings {
  /** Runs before the query is planned. */
  readonly planning?: string;
  /** Runs once the query's literals and parameters have been read, so that it cannot change what they mean. */
  readonly output?: string;
}

/**
 * Runs a query, and gives its cells as text, but those of `INTEGER_TYPES` as numbers.
 * @param maxBytes Once the rows take about this much memory, the rest are dropped as they arrive.
 */
export async function runQuery(client: PoolClient, query: Query, settings?: QuerySettings, maxBytes?: number) {
  const collector = new RowCollector(maxBytes);
  const response = new QueryResponse((row) => collector.offer(row));
  await sendQuery(client, query, response, settings);
  return { fields: response.fields ?? [], rows: collector.rows, isTruncated: collector.isTruncated };
}

/** Runs a query, and hands its columns and rows to `response` as they arrive. */
export async function sendQuery(
  client: PoolClient,
  query: Query,
  response: QueryResponse,
  settings: QuerySettings = {},
): Promise<void> {
  const values = query.values.map((value) => prepareValue(value));
  await submitMessages(
    client,
    (connection) => {
      connection.stream.cork();
      sendSetting(connection, settings.planning, 'chunkwise_planning');
      connection.parse({ text: query.text, name: '', types: [] }, true);
      connection.bind({ values }, true);
      sendSetting(connection, settings.output, 'chunkwise_output');
      connection.describe({ type: 'P' }, true);
      connection.execute({}, true);
      connection.sync();
      connection.stream.uncork();
    },
    {
      handleRowDescription: ({ fields }: { fields: FieldDef[] }) => response.describe(fields),
      handleDataRow: ({ fields }: { fields: (string | null)[] }) => response.add(fields),
    },
  );
}

/** Sends a statement through a portal of its own, which leaves the query's unnamed one alone. */
function sendSetting(connection: Connection, text: string | undefined, portal: string): void {
  if (text) {
    connection.parse({ text, name: '', types: [] }, true);
    connection.bind({ portal }, true);
    connection.execute({ portal }, true);
  }
}

/** Receives the response to a query. */
export class QueryResponse {
  fields: FieldDef[] | undefined;
  private integers: boolean[] = [];

  constructor(private readonly onRow: (cells: unknown[]) => void) {}

  describe(fields: FieldDef[]): void {
    this.fields = fields;
    this.integers = fields.map(({ dataTypeID }) => INTEGER_TYPES.includes(dataTypeID));
  }

  add(texts: (string | null)[]): void {
    // Only the query is described, so rows that come before that are the settings'.
    if (this.fields) {
      this.onRow(texts.map((text, index) => (text !== null && this.integers[index] ? Number(text) : text)));
    }
  }
}
