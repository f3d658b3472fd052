import type { FieldDef, PoolClient } from 'pg';
import { exchange, prepareValue } from './protocol.js';
import { type RowSink, tapRows } from './socket-tap.js';

/** The ids of `smallint` and `integer`. */
export const INTEGER_TYPES = [21, 23];

/**
 * Runs a query, and gives its cells as text, but those of `INTEGER_TYPES` as numbers.
 * @param setting A statement to run before it, in the same transaction.
 */
export async function runQuery(client: PoolClient, query: { text: string; values: unknown[] }, setting?: string) {
  const values = query.values.map((value) => prepareValue(value));
  const answer = new Answer();
  await exchange(
    client,
    (wire) => {
      tapRows(wire.stream, answer);
      wire.stream.cork();
      if (setting) {
        wire.parse({ text: setting, name: '', types: [] }, true);
        wire.bind({}, true);
        wire.execute({}, true);
      }
      wire.parse({ text: query.text, name: '', types: [] }, true);
      wire.bind({ values }, true);
      wire.describe({ type: 'P' }, true);
      wire.execute({}, true);
      wire.sync();
      wire.stream.uncork();
    },
    {
      handleRowDescription: ({ fields }: { fields: FieldDef[] }) => answer.describe(fields),
      handleDataRow: ({ fields }: { fields: (string | null)[] }) =>
        answer.add(fields.map((text, index) => (text !== null && answer.integers[index] ? Number(text) : text))),
    },
  );
  return { fields: answer.fields ?? [], rows: answer.rows };
}

class Answer implements RowSink {
  fields: FieldDef[] | undefined;
  integers: boolean[] = [];
  readonly rows: unknown[][] = [];

  describe(fields: FieldDef[]): void {
    this.fields = fields;
    this.integers = fields.map(({ dataTypeID }) => INTEGER_TYPES.includes(dataTypeID));
  }

  add(cells: unknown[]): void {
    // Only the query is described, so rows that come before that are the setting's.
    if (this.fields) this.rows.push(cells);
  }
}
