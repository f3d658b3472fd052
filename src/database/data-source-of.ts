import type { DataSource } from 'typeorm';

/**
 * The data source of an entity manager, a query runner or an entity's metadata. TypeORM 1 calls it `dataSource`, but
 * 0.3 has only `connection`, which 1 keeps as a deprecated name.
 */
export function dataSourceOf(owner: { readonly connection: DataSource }): DataSource {
  return owner.connection;
}
