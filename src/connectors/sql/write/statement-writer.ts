import { ConstraintError, FatalError } from '../../../core/errors.js';
import type { ItemWriter } from '../../../core/writer.js';
import { parseNamedParameters } from '../../../database/sql-text.js';
import type { DataSourceOption } from '../source.js';
import { sqlWriter } from './sql-writer.js';

/** How a statement of your own is run. */
export interface StatementWriterOptions extends DataSourceOption {
  /** When the statement touches no row: a `ConstraintError` by default. Use `ignore` for a procedure's CALL. */
  readonly ifMissing?: 'refuse' | 'ignore';
}

/** Runs a statement for each item, with the item's properties bound to its `:name` parameters. */
export function statementWriter<Item extends object = object>(
  sql: string,
  options: StatementWriterOptions = {},
): ItemWriter<Item> {
  return sqlWriter(options, (database) => {
    // All uses of a name share one piece, and so one placeholder.
    const piecesByName = new Map<string, { value: (item: object) => unknown }>();
    const statement = parseNamedParameters(sql, database.dialect.syntax).map((piece) => {
      if (typeof piece === 'string') {
        return piece;
      }
      const { name, isList } = piece.value;
      if (isList) {
        throw new FatalError(`A statement that runs for each item cannot take the list :...${name}.`);
      }
      if (!piecesByName.has(name)) {
        piecesByName.set(name, { value: (item) => readProperty(item, name) });
      }
      return piecesByName.get(name)!;
    });
    return Promise.resolve(async (writer, items) => {
      const counts = await writer.runForEach(statement, items);
      if (options.ifMissing !== 'ignore' && counts.includes(0)) {
        throw new ConstraintError('the statement found no row');
      }
    });
  });
}

function readProperty(item: object, name: string): unknown {
  if (!(name in item)) {
    throw new FatalError(`The statement uses :${name}, but an item has no such property.`);
  }
  return (item as Record<string, unknown>)[name] ?? null;
}
