import type { Page } from '../../core/definition.js';
import type { Databases } from '../../database/databases.js';
import { toPage } from '../../repository/rows.js';
import { BatchRequestError } from '../requests/request-error.js';
import { type PageQuery, pagingOf } from './page-query.js';

/** A host's `entityPrefix` may stand before the name of one of Chunkwise's own tables. */
const OWN_TABLE = /chunkwise_|^sqlite_/i;

/** Where to look for tables. */
export interface TableQuery extends PageQuery {
  /** A name from the module's `dataSources`. By default the repository's database. */
  readonly dataSource?: string;
  /** PostgreSQL's schema or MySQL's database. By default the tables that need none. */
  readonly schema?: string;
}

/** A page of tables and views, with the other places that may be asked for. */
export interface TablePage extends Page<{ readonly name: string }> {
  readonly schemas: string[];
  readonly dataSources: string[];
}

/** Lists the tables and views that the table jobs may be given, by name. */
export async function pageOfTables(databases: Databases, query: TableQuery): Promise<TablePage> {
  const { dataSource, schema } = query;
  const { cursor = '', limit } = pagingOf(query);
  const dataSources = databases.names;
  if (dataSource !== undefined && !dataSources.includes(dataSource)) {
    const known = dataSources.join(', ') || 'none';
    throw new BatchRequestError('not-found', `No data source is named "${dataSource}". Configured: ${known}.`);
  }
  const database = await databases.get(dataSource);
  const { catalog } = database.dialect;
  const schemas = await database.use((manager) => catalog.listSchemas(manager));
  if (schema !== undefined && !schemas.includes(schema)) {
    throw new BatchRequestError('not-found', `There is no schema "${schema}".`);
  }
  const names = await database.use((manager) => catalog.listTables(manager, schema));
  const listed = names.filter((name) => !OWN_TABLE.test(name) && name > cursor).sort();
  const { items, next } = toPage(listed, limit, (name) => name);
  return { items: items.map((name) => ({ name })), next, schemas: schemas.sort(), dataSources };
}
