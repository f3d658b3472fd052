import type { Table } from '../../table.js';
import type { Upsert } from '../../writing.js';
import type { Server } from './server.js';
import { keyCollationOf, NEARLY_EXACT_COLLATION, quote } from './syntax.js';

/** MySQL has an alias for the new row from this version on, and deprecates `VALUES()` in the next. */
const ROW_ALIAS_VERSION = 80019;
const ROW_ALIAS = 'chunkwise_new';

/**
 * Builds what follows the rows of an upsert. ON DUPLICATE KEY UPDATE applies to a clash in any unique index. A clash with
 * a row of another key must not change that row, so the first assignment then raises an overflow, which
 * `isOtherIndexClash` recognises.
 */
export function duplicateKeyClause(server: Server, table: Table, { key, columns, extraAssignments }: Upsert): string {
  const hasAlias = !server.isMariaDb && server.version >= ROW_ALIAS_VERSION;
  const oldValue = (name: string) => `${table.sql}.${quote(name)}`;
  const newValue = (name: string) => (hasAlias ? `${ROW_ALIAS}.${quote(name)}` : `VALUES(${quote(name)})`);
  const conditions = key.map((name) => `${oldValue(name)} <=> ${newValue(name)}`);
  if (keyCollationOf(server) === NEARLY_EXACT_COLLATION) {
    // Two keys that this collation takes for one are refused, not merged.
    for (const { name } of table.columns.filter(({ name, kind }) => kind === 'text' && key.includes(name))) {
      const sameBytes = `CAST(${oldValue(name)} AS BINARY) <=> CAST(${newValue(name)} AS BINARY)`;
      conditions.push(`(COLLATION(${oldValue(name)}) <> '${NEARLY_EXACT_COLLATION}' OR ${sameBytes})`);
    }
  }
  const first = oldValue(key[0]!);
  const guard = `${quote(key[0]!)} = IF(~0 + (NOT (${conditions.join(' AND ')})), ${first}, ${first})`;
  const assignments = [guard, ...columns.map((name) => `${quote(name)} = ${newValue(name)}`), ...extraAssignments];
  return `${hasAlias ? ` AS ${ROW_ALIAS}` : ''} ON DUPLICATE KEY UPDATE ${assignments.join(', ')}`;
}
