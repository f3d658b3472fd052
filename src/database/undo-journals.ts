import { createHash } from 'node:crypto';
import { ConstraintError } from '../core/errors.js';
import type { Database } from './database.js';
import { translateDriverError } from './driver-errors.js';
import type { Table, TableName } from './table.js';
import { tokensOf, unquoteName } from './write-rules.js';

/*
 * What an undo needs is kept in the target's own database, in two tables for each launch and target. `before` has the
 * rows that the launch changed, as it found them. `after` has the rows that it wrote, as they were stored. A launch
 * may write to several databases, so the `JournalIndex` says where its journals are. Each database's `chunkwise_undo`
 * names those that are in the index, which keeps a database that has two names from being indexed under both.
 */

const LIST = 'chunkwise_undo';
const HASH_LENGTH = 10;

/** One launch's record of what it wrote to one table. */
export interface Journal {
  readonly table: TableName;
  /** The columns that tell the rows apart. Without any, rows are found by all their values. */
  readonly key: readonly string[];
  readonly before: string;
  readonly after: string;
}

/** A journal, and the name of the data source that holds it. The repository's database has no name. */
export interface IndexedJournal extends Journal {
  readonly dataSource?: string;
}

/** Lists the journals of each launch, in all databases. The application provides it. */
export abstract class JournalIndex {
  /** Does nothing if the journal is listed already. */
  abstract add(instanceId: string, journal: IndexedJournal): Promise<void>;
  /** The journals in the order in which their writers were first opened. */
  abstract list(instanceId: string): Promise<IndexedJournal[]>;
}

/**
 * Gives the launch's journal of a table, and creates it unless an earlier attempt or another writer has.
 * @param addToIndex Is called before anything can be recorded in a new journal.
 */
export async function openJournal(
  database: Database,
  { instanceId, table, key }: { instanceId: string; table: Table; key: readonly string[] },
  addToIndex: (journal: Journal) => Promise<void>,
): Promise<Journal> {
  const tableName = await nameOf(database, table);
  const hash = createHash('sha256')
    .update(JSON.stringify([tableName, key]))
    .digest('hex');
  const name = prefixOf(instanceId) + hash.slice(0, HASH_LENGTH);
  const journal: Journal = { table: tableName, key, before: `${name}_before`, after: `${name}_after` };
  if (await isListed(database, name)) {
    return journal;
  }
  await createTables(database, journal, table);
  await addToIndex(journal);
  const insert = `INSERT INTO ${LIST} (name, instance_id) VALUES (:name, :instanceId)`;
  await execute(database, insert, { name, instanceId }).catch((error: unknown) => {
    // Another partition has listed it meanwhile.
    if (!(translateDriverError(error) instanceof ConstraintError)) {
      throw error;
    }
  });
  return journal;
}

async function isListed(database: Database, name: string): Promise<boolean> {
  if (!(await database.findTable({ name: LIST }))) {
    return false;
  }
  const { rows } = await database.selectAll([`SELECT name FROM ${LIST} WHERE name = `, { value: name }]);
  return rows.length > 0;
}

/** Drops the journals of these launches. */
export async function dropJournals(database: Database, instanceIds: readonly string[]): Promise<void> {
  const { catalog, syntax } = database.dialect;
  const names = await database.use((manager) => catalog.listTables(manager, undefined));
  if (!names.includes(LIST)) {
    return;
  }
  await execute(database, `DELETE FROM ${LIST} WHERE instance_id IN (:...instanceIds)`, { instanceIds });
  for (const name of names.filter((each) => instanceIds.some((instanceId) => each.startsWith(prefixOf(instanceId))))) {
    await database.exclusively('tables', (manager) => manager.query(`DROP TABLE IF EXISTS ${syntax.quote(name)}`));
  }
}

function createTables(database: Database, { before, after, key }: Journal, table: Table): Promise<void> {
  const { undoSql, catalog } = database.dialect;
  const columns = table.columns.filter(({ name, computed }) => !computed || key.includes(name));
  const definitions = ['name varchar(64) PRIMARY KEY', 'instance_id varchar(16) NOT NULL'];
  return database.exclusively('tables', async (manager) => {
    await manager.query(`CREATE TABLE IF NOT EXISTS ${LIST} (${definitions.join(', ')})`);
    const existing = await catalog.listTables(manager, undefined);
    for (const name of [before, after].filter((each) => !existing.includes(each))) {
      for (const statement of undoSql.createJournal(name, table, columns, key)) {
        await manager.query(statement);
      }
    }
  });
}

function execute(database: Database, text: string, parameters: object): Promise<unknown> {
  return database.use(() => database.transaction((transaction) => transaction.execute(text, parameters)));
}

/**
 * Names the schema only if the connection would not find the table without it. On MySQL the schema is the database's
 * name, and an undo in a copy that was restored under another name must not change the original.
 */
async function nameOf(database: Database, { name, sql }: Table): Promise<TableName> {
  const foundByDefault = await database.findTable({ name });
  return foundByDefault?.sql === sql ? { name } : { schema: tokensOf(sql).map(unquoteName)[0], name };
}

function prefixOf(instanceId: string): string {
  return `${LIST}_${instanceId}_`;
}
