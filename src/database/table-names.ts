import type { DataSource, EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import { dataSourceOf } from './data-source-of.js';

/* A host's data source may have a `schema`, an `entityPrefix` or a naming strategy. They hold for our tables too. */

/** The name of an entity's table for SQL text: quoted, with its schema and its prefix. */
export function tableOf(manager: EntityManager, entity: EntityTarget<ObjectLiteral>): string {
  const dataSource = dataSourceOf(manager);
  return quotePath(dataSource, dataSource.getMetadata(entity).tablePath);
}

/** The path, such as `shop.app_product`, of the table that an entity declared with this name has or would have. */
export function tablePathOf(dataSource: DataSource, declaredName: string): string {
  const entity = dataSource.entityMetadatas.find(({ givenTableName }) => givenTableName === declaredName);
  if (entity) {
    return entity.tablePath;
  }
  const { schema } = dataSource.options as { schema?: string };
  const name = withPrefix(dataSource, dataSource.namingStrategy.tableName(declaredName, declaredName));
  return dataSource.driver.buildTableName(name, schema);
}

/** Puts the data source's `entityPrefix`, if it has one, before a name. */
export function withPrefix({ options, namingStrategy }: DataSource, name: string): string {
  return options.entityPrefix ? namingStrategy.prefixTableName(options.entityPrefix, name) : name;
}

/** Quotes each part of a table's path. */
export function quotePath({ driver }: DataSource, path: string): string {
  return path
    .split('.')
    .map((part) => driver.escape(part))
    .join('.');
}
