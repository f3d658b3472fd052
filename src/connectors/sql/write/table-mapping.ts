import type { Dialect } from '../../../database/dialect.js';
import type { Table } from '../../../database/table.js';
import type { Field } from './fields.js';

/** How items map to a table. */
export interface TableMapping {
  readonly dialect: Dialect;
  readonly table: Table;
  /** The fields that a new row gets. */
  readonly inserted: readonly Field[];
  /** The fields that an existing row gets. */
  readonly updated: readonly Field[];
  readonly key: readonly Field[];
  /** Gives the SQL assignments that go with each change to a row, such as raising its version. */
  readonly automaticAssignments: (tableSql: string) => string[];
  readonly warn: (message: string) => void;
}
