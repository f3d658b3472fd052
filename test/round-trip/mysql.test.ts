import { DataSource } from 'typeorm';
import { connectionOptions } from '../../src/database/connection-options.js';
import { query, serverDatabases } from '../support/databases.js';
import { unusualSettings, withSessionDefaults } from '../support/mysql.js';
import { describeWith } from '../support/servers.js';
import { testRoundTrips } from './harness.js';
import { MARIADB_TYPES, MYSQL_TYPES } from './mysql-types.js';

/** MariaDB lists the types that are plugins. Neither server lists those that are built in, but TypeORM does. */
async function catalogTypes(url) {
  const plugins = await query(
    url,
    `SELECT PLUGIN_NAME AS name FROM information_schema.PLUGINS WHERE PLUGIN_TYPE = 'DATA TYPE'`,
  );
  const types = new Set(plugins.map(({ name }) => name));
  const dataSource = await new DataSource(connectionOptions(url, 1)).initialize();
  try {
    for (const name of dataSource.driver.supportedDataTypes) {
      const argument = /^(enum|set)$/.test(name) ? `('a')` : /var|vector/.test(name) ? '(1)' : '';
      // The server resolves synonyms, and refuses the types of other versions.
      const isKnown = await dataSource.query(`CREATE TEMPORARY TABLE probe (c ${name}${argument})`).then(
        () => true,
        () => false,
      );
      if (isKnown) {
        const [{ Type }] = await dataSource.query('SHOW COLUMNS FROM probe');
        types.add(baseName(Type).replace('geomcollection', 'geometrycollection'));
        await dataSource.query('DROP TEMPORARY TABLE probe');
      }
    }
  } finally {
    await dataSource.destroy();
  }
  return [...types];
}

const baseName = (type) => /^\w+/.exec(type)[0];

for (const [setting, server, types] of [
  ['TEST_MYSQL_URL', 'MariaDB', MARIADB_TYPES],
  ['TEST_MYSQL8_URL', 'MySQL 8', MYSQL_TYPES],
]) {
  describeWith(setting, `a round trip on ${server}, under unusual settings`, (serverUrl) => {
    testRoundTrips({
      async create() {
        const plainUrl = await serverDatabases('mysql', serverUrl).create();
        await query(plainUrl, 'ALTER DATABASE CHARACTER SET utf8mb4');
        const url = withSessionDefaults(plainUrl, unusualSettings(server === 'MariaDB'));
        return { url, plainUrl, session: [`SET sql_mode = 'STRICT_ALL_TABLES', time_zone = '+00:00'`] };
      },
      types: types.map((each) => ({ ...each, catalogName: baseName(each.type) })),
      catalogTypes,
      allowedWarnings: /escapeFormulas/,
      columnsPerTable: 100,
      same: (a, b) => `CAST(${a} AS BINARY) <=> CAST(${b} AS BINARY)`,
      show: (column) => `LEFT(HEX(CAST(${column} AS BINARY)), 80)`,
    });
  });
}
