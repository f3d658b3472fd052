import { FatalError } from '../../core/errors.js';
import type { Database } from '../../database/database.js';
import type { Table, TableName } from '../../database/table.js';

/** The job repository's tables are reached only by their very names, so that one look at a name can refuse them. */
const REPOSITORY_TABLE = /^chunkwise_/iu;

/**
 * Finds a table by its name as a user gives it. The exact name wins. Otherwise it may be `schema.name`, and either part
 * may be in another case.
 */
export async function lookUpTable(database: Database, given: TableName): Promise<Table | undefined> {
  const exact = await findWithRules(database, given);
  if (exact) {
    return exact;
  }
  const place = await locateTable(database, given);
  if (!place) {
    return undefined;
  }
  const names = await database.use((manager) => database.dialect.catalog.listTables(manager, place.schema));
  const name = matchName(place.name, names);
  return name === undefined ? undefined : findWithRules(database, { schema: place.schema, name });
}

async function findWithRules(database: Database, name: TableName): Promise<Table | undefined> {
  const table = await database.findTable(name);
  if (!table) {
    return undefined;
  }
  const rules = await database.use((manager) =>
    database.dialect.catalog.describeWriteRules(manager, table, name.schema),
  );
  return { ...table, ...rules };
}

/** Tells the schema and the name that a table would have. It is undefined if the schema that is given does not exist. */
export async function locateTable(database: Database, given: TableName): Promise<TableName | undefined> {
  const dot = given.name.indexOf('.');
  if (given.schema === undefined && dot < 0) {
    return given;
  }
  const schemas = await database.use((manager) => database.dialect.catalog.listSchemas(manager));
  const schema = given.schema === undefined ? undefined : matchName(given.schema, schemas);
  if (given.schema !== undefined && schema === undefined) {
    return undefined;
  }
  const prefix = dot < 0 ? undefined : matchName(given.name.slice(0, dot), schemas);
  const rest = given.name.slice(dot + 1);
  const isQualified =
    prefix !== undefined && prefix === (schema ?? prefix) && rest !== '' && !REPOSITORY_TABLE.test(rest);
  return isQualified ? { schema: prefix, name: rest } : { schema, name: given.name };
}

/** Picks the name itself, or else the only one that differs from it in case alone. */
export function matchName(given: string, names: readonly string[]): string | undefined {
  if (names.includes(given)) {
    return given;
  }
  const matches = names.filter((name) => name.toLowerCase() === given.toLowerCase());
  if (matches.length > 1) {
    const choices = matches.map((name) => `"${name}"`).join(' or ');
    throw new FatalError(`"${given}" could be ${choices}. Write the name in the case that it has.`);
  }
  return matches[0];
}
