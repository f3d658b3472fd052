import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { describe, expect } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { afterFile, temporaryFolder } from './cleanups.js';
import { describeWith } from './servers.js';

export interface TestDatabases {
  kind: 'sqlite' | 'postgres' | 'mysql';
  /** The address of a new, empty database, which is dropped after the test file. */
  create(): Promise<string>;
}

export { afterFile, temporaryFolder };

/** Runs statements on a connection of their own, and returns the rows of the last. */
export async function query(url: string, ...statements: string[]) {
  const dataSource = await new DataSource(connectionOptions(url)).initialize();
  try {
    let rows;
    for (const statement of statements) rows = await dataSource.query(statement);
    return rows;
  } finally {
    await dataSource.destroy();
  }
}

export const sqliteDatabases: TestDatabases = {
  kind: 'sqlite',
  create: async () => `sqlite:${join(temporaryFolder(), 'test.db')}`,
};

export function serverDatabases(kind: 'postgres' | 'mysql', serverUrl: string): TestDatabases {
  const create = async () => {
    const name = `chunkwise_test_${randomBytes(6).toString('hex')}`;
    await query(serverUrl, `CREATE DATABASE ${name}`);
    afterFile(() => query(serverUrl, `DROP DATABASE ${name}${kind === 'postgres' ? ' WITH (FORCE)' : ''}`));
    return Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;
  };
  return { kind, create };
}

/** One suite for PostgreSQL and one for MariaDB. */
export function describeEachServerDatabase(title: string, suite: (databases: TestDatabases) => void) {
  describeWith('TEST_POSTGRES_URL', `${title} on PostgreSQL`, (url) => suite(serverDatabases('postgres', url)));
  describeWith('TEST_MYSQL_URL', `${title} on MariaDB`, (url) => suite(serverDatabases('mysql', url)));
}

/** One suite for MariaDB and one for MySQL 8, whose connections are encrypted. Both have the kind `mysql`. */
export function describeEachMysql(title: string, suite: (databases: TestDatabases) => void) {
  describeWith('TEST_MYSQL_URL', `${title} on MariaDB`, (url) => suite(serverDatabases('mysql', url)));
  describeOnMysql8(title, suite);
}

export function describeOnMysql8(title: string, suite: (databases: TestDatabases) => void) {
  describeWith('TEST_MYSQL8_URL', `${title} on MySQL 8`, (url) => suite(serverDatabases('mysql', url)));
}

/** The test files in which MySQL 8 is a fourth database. In the others, MariaDB stands for it, to keep CI short. */
const FILES_WITH_MYSQL8 = /test[\\/](sql|database|stored-format|jobs[\\/]tables)\b[^\\/]*([\\/][^\\/]+)?$/;

/** One suite for each of SQLite, PostgreSQL and MariaDB, and in some files one for MySQL 8. */
export function describeEachDatabase(title: string, suite: (databases: TestDatabases) => void) {
  describe(`${title} on SQLite`, () => suite(sqliteDatabases));
  describeEachServerDatabase(title, suite);
  if (FILES_WITH_MYSQL8.test(expect.getState().testPath)) {
    describeOnMysql8(title, suite);
  }
}
