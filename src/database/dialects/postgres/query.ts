import type { FieldDef, PoolClient } from 'pg';
import { submitMessages, prepareValue } from './protocol.js';
import { type RowSink, tapRows } from './socket-tap.js';

/** The ids of `smallint` and `integer`. */
export const INTEGER_TYPES = [21, 23];

/**
 * Runs a query, and gives its cells as text, but those of `INTEGER_TYPES` as numbers.
 * @param setting A statement to run before it, in the same transaction.
 */
export async function runQuery(client: PoolClient, query: { text: string; values: unknown[] }, setting?: string) {
  const values = query.values.map((value) => prepareValue(value));
  const response = new QueryResponse();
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
  return { fields: response.fields ?? [], rows: response.rows };
}

/** Collects the response to a query, whether its rows come from the socket tap or from the driver. */
class QueryResponse implements RowSink {
  fields: FieldDef[] | undefined;
  integers: boolean[] = [];
  readonly rows: unknown[][] = [];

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
      this.rows.push(cells);
    }
  }
}
