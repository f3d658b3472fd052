import type { EntityManager } from 'typeorm';
import { FatalError } from '../../../core/errors.js';
import { queryNames } from '../../dialect-catalog.js';
import { IRREGULAR_INDEXES, type TableCopier } from '../../table-copier.js';
import type { Table } from '../../table.js';
import { tokensOf, unquoteName } from '../../write-rules.js';
import { withPinnedManager } from './session.js';
import { quote } from './syntax.js';

const UNCOPIED_RULES_QUERY = `
  SELECT 'triggers' AS name FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = ? AND EVENT_OBJECT_TABLE = ?
  UNION
  SELECT '${IRREGULAR_INDEXES}' FROM information_schema.STATISTICS
  WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND NON_UNIQUE = 0 AND (COLUMN_NAME IS NULL OR SUB_PART IS NOT NULL)`;

/** Copies MySQL's tables. */
export const copier: TableCopier = {
  createCopy,
  listUncopiedRules(manager, table) {
    const schemaAndName = tokensOf(table.sql).map(unquoteName);
    const parameters = [...schemaAndName, ...schemaAndName];
    return withPinnedManager(manager, (pinned) => queryNames(pinned, UNCOPIED_RULES_QUERY, parameters));
  },
  insertMissing: (tableWithColumns, query) => [`INSERT IGNORE INTO ${tableWithColumns} `, ...query],
};

async function createCopy(manager: EntityManager, table: Table, copyName: string): Promise<void> {
  if (table.sequences?.length) {
    throw new FatalError('a copy would use up the numbers of its sequence');
  }
  await manager.query(`CREATE TABLE ${copyName} LIKE ${table.sql}`);
  if (table.autoIncrementColumn !== undefined) {
    const highestId = `CAST(GREATEST(MAX(${quote(table.autoIncrementColumn)}), 0) AS char)`;
    const [highest] = await queryNames(manager, `SELECT ${highestId} AS name FROM ${table.sql}`);
    await manager.query(`ALTER TABLE ${copyName} AUTO_INCREMENT = ${BigInt(highest ?? 0) + 1n}`);
  }
}
