import { createHash } from 'node:crypto';
import { type DataSource, InstanceChecker, type QueryRunner, type TableIndex } from 'typeorm';
import { dataSourceOf } from './data-source-of.js';
import { quotePath, tablePathOf, withPrefix } from './table-names.js';

const OWN_NAME = /^chunkwise_\w+$/;
/** Matches quoted text, which stays as it is, or else one of our names, with the word INDEX if that precedes it. */
const OWN_NAME_IN_SQL = /'[^']*'|"[^"]*"|`[^`]*`|(\bINDEX\s+(?:IF\s+NOT\s+EXISTS\s+)?)?(?<![\w.])(chunkwise_\w+)/gi;
/** PostgreSQL cuts a longer name silently, and MySQL refuses one of 65. */
const MAX_NAME_LENGTH = 63;
const HASH_LENGTH = 8;

/**
 * Wraps the query runner of a migration, so that the tables which it names are those that the entities map to, under
 * the data source's `schema` and `entityPrefix`. So a migration is written with plain names.
 *
 * A `chunkwise_` name is replaced in the arguments of the runner's methods and, where it is not quoted, in SQL text.
 * The table of any other entity is replaced only in arguments, and only under a prefix.
 */
export function renamingRunner(runner: QueryRunner): QueryRunner {
  const dataSource = dataSourceOf(runner);
  const renaming = new Proxy(runner, {
    get(target, property) {
      if (property === 'manager') {
        return manager;
      }
      const member: unknown = Reflect.get(target, property);
      if (typeof member !== 'function' || property === 'constructor') {
        return member;
      }
      return (...values: unknown[]): unknown => {
        const renamed = values.map((value, position) =>
          property === 'query' && position === 0
            ? renameInSql(dataSource, value as string)
            : renameArgument(dataSource, value, position),
        );
        return Reflect.apply(member, target, renamed);
      };
    },
    // A new manager assigns itself to its runner. The wrapped runner must keep its own.
    set: (target, property, value) => property === 'manager' || Reflect.set(target, property, value),
  });
  const manager = dataSource.createEntityManager(renaming);
  return renaming;
}

function renameInSql(dataSource: DataSource, sql: string): string {
  return sql.replace(OWN_NAME_IN_SQL, (match, indexWords?: string, name?: string) => {
    if (name === undefined) {
      return match;
    }
    const path = indexWords ? indexNameOf(dataSource, name) : renameTable(dataSource, name);
    return path === name ? match : `${indexWords ?? ''}${quotePath(dataSource, path)}`;
  });
}

/** The runner's methods take the table first, and an index or its name after it. */
function renameArgument(dataSource: DataSource, value: unknown, position: number): unknown {
  if (typeof value === 'string') {
    return position === 0 ? renameTable(dataSource, value) : indexNameOf(dataSource, value);
  }
  if (InstanceChecker.isTableIndex(value)) {
    return renameIndex(dataSource, value);
  }
  if (!InstanceChecker.isTable(value)) {
    return value;
  }
  const name = renameTable(dataSource, value.name);
  if (name === value.name) {
    return value;
  }
  const table = value.clone();
  table.name = name;
  table.indices = table.indices.map((index) => renameIndex(dataSource, index));
  for (const foreignKey of table.foreignKeys) {
    foreignKey.referencedTableName = renameTable(dataSource, foreignKey.referencedTableName);
  }
  return table;
}

function renameTable(dataSource: DataSource, name: string): string {
  const isPrefixedEntity =
    Boolean(dataSource.options.entityPrefix) &&
    dataSource.entityMetadatas.some(({ givenTableName }) => givenTableName === name);
  return OWN_NAME.test(name) || isPrefixedEntity ? tablePathOf(dataSource, name) : name;
}

function renameIndex(dataSource: DataSource, index: TableIndex): TableIndex {
  const renamed = index.clone();
  renamed.name &&= indexNameOf(dataSource, renamed.name);
  return renamed;
}

/** Our indexes get the prefix too, because their names must differ from those of another repository in the schema. */
function indexNameOf(dataSource: DataSource, name: string): string {
  const prefixed = OWN_NAME.test(name) ? withPrefix(dataSource, name) : name;
  if (prefixed === name || prefixed.length <= MAX_NAME_LENGTH) {
    return prefixed;
  }
  const hash = createHash('sha256').update(prefixed).digest('hex').slice(0, HASH_LENGTH);
  return `${prefixed.slice(0, MAX_NAME_LENGTH - HASH_LENGTH)}${hash}`;
}
