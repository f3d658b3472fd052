import { inspect } from 'node:util';
import { DataSource } from 'typeorm';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { readSettings } from '../../src/server/settings.js';
import { startApp } from '../support/app.js';
import { query } from '../support/databases.js';
import { selfSignedCertificate, startTlsPostgres } from '../support/private-postgres.js';
import { describeWith } from '../support/servers.js';

const IS_ENCRYPTED = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';

test.each([
  ['sslmode=required', 'sslmode must be one of disable, allow'],
  ['ssl=yes', 'ssl must be true or false'],
  ['sslMode=require', 'the option sslMode of the address is not supported'],
  ['schema=sales', 'the option schema of the address is not supported'],
  ['hunter2', 'an option of the address is not supported'],
  ['target_session_attrs=read-write', 'target_session_attrs can only be any'],
  ['gssencmode=require', 'gssencmode can only be disable or prefer'],
  ['client_encoding=LATIN1', 'client_encoding can only be utf8'],
  ['statement_timeout=30s', 'a whole number of milliseconds'],
  ['connect_timeout=soon', 'a whole number of seconds'],
  ['host=a,b', 'several hosts'],
  ['channel_binding=require', 'needs TLS'],
  ['sslmode=verify-full&sslrootcert=/none/hunter2', 'sslrootcert names cannot be read (ENOENT)'],
  ['sslmode=verify-full&sslrootcert=package.json', 'not in PEM format'],
  ['sslmode=require&sslrootcert=system', 'needs sslmode=verify-full'],
])('?%s stops the start, and shows no secret', (options, problem) => {
  const url = `postgres://me:hunter2@127.0.0.1/db?${options}`;
  for (const variables of [{ DATABASE_URL: url }, { QUEUE_URL: url }, { DATA_SOURCES: `other=${url}` }]) {
    expect(() => readSettings(variables)).toThrow(problem);
    expect(() => readSettings(variables)).not.toThrow('hunter2');
  }
});

test('pg-native is not used where it is installed', () => {
  const driver = { native: {} };
  expect(new DataSource({ ...connectionOptions('postgres://127.0.0.1/db'), driver }).driver.postgres).toBe(driver);
  expect(connectionOptions('postgres://127.0.0.1/db').nativeDriver).toBe(false);
});

describeWith('TEST_POSTGRES_URL', 'the address of a PostgreSQL without TLS', (url) => {
  test.each(['prefer', 'allow', 'disable'])('sslmode=%s connects in plain text', async (mode) => {
    expect(await query(`${url}?sslmode=${mode}`, IS_ENCRYPTED)).toEqual([{ ssl: false }]);
  });

  test('sslmode=require does not', async () => {
    await expect(query(`${url}?sslmode=require`)).rejects.toThrow('or put sslmode=disable in the address');
  });

  test('other options reach the server', async () => {
    const options =
      'dbname=template1&application_name=a%20b&options=-c%20work_mem%3D5MB&lock_timeout=7&connect_timeout=60';
    const settings = ['application_name', 'work_mem', 'lock_timeout'].map((name) => `current_setting('${name}')`);
    const [{ found }] = await query(
      `${url}?${options}`,
      `SELECT ARRAY[current_database()::text, ${settings}] AS found`,
    );
    expect(found).toEqual(['template1', 'a b', '5MB', '7ms']);
  });

  test("a host's data source on pg-native is refused", async () => {
    const { extra, ...options } = connectionOptions(url);
    class NativeClient extends extra.Client {
      native = {};
    }
    const dataSource = new DataSource({ ...options, extra: { Client: NativeClient } });
    await expect(Database.open(dataSource)).rejects.toThrow('nativeDriver: false');
    await dataSource.destroy();
  });
});

// The suite starts a server of its own. The setting only tells that the programs are installed.
describeWith('TEST_POSTGRES_URL', 'the address of a PostgreSQL with a self-signed certificate', () => {
  let urlOf;
  beforeAll(async () => {
    const { port, cert, folder } = await startTlsPostgres();
    const other = selfSignedCertificate(folder, 'other').cert;
    urlOf = (host, options, user = 'secure') =>
      `postgres://${user}:hunter2@${host}:${port}/postgres?${options.replace('OWN', cert).replace('OTHER', other)}`;
  });

  test.each([
    ['127.0.0.1', 'sslmode=require'],
    ['127.0.0.1', 'sslmode=prefer'],
    ['127.0.0.1', 'sslmode=allow'],
    ['127.0.0.1', 'sslmode=no-verify'],
    ['127.0.0.1', 'sslmode=require&channel_binding=require'],
    ['127.0.0.1', 'sslmode=require&sslrootcert=OWN'],
    ['127.0.0.1', 'sslmode=verify-ca&sslrootcert=OWN'],
    ['localhost', 'sslmode=verify-full&sslrootcert=OWN'],
  ])('%s?%s connects with TLS', async (host, options) => {
    expect(await query(urlOf(host, options), IS_ENCRYPTED)).toEqual([{ ssl: true }]);
  });

  test.each([
    ['localhost', 'sslmode=verify-full', 'Give the file of its authority as sslrootcert'],
    ['localhost', 'sslmode=verify-ca', 'is not trusted'],
    ['localhost', 'ssl=true', 'is not trusted'],
    ['localhost', 'sslmode=verify-ca&sslrootcert=OTHER', 'is not trusted'],
    ['localhost', 'sslmode=require&sslrootcert=OTHER', 'is not trusted'],
    ['127.0.0.1', 'sslmode=verify-full&sslrootcert=OWN', 'Use a host name that is in'],
    ['localhost', 'sslmode=disable', 'add sslmode=require'],
    ['localhost', 'sslmode=require&channel_binding=require', 'logs in without it', 'postgres'],
  ])('%s?%s is refused with advice', async (host, options, advice, user) => {
    const error = await query(urlOf(host, options, user)).catch((caught) => caught);
    expect(error.message).toContain(advice);
    expect(inspect(error)).not.toContain('hunter2');
  });

  test('an address without a password takes PGPASSWORD, for the repository and the queue', async () => {
    const admin = urlOf('localhost', 'sslmode=disable', 'postgres');
    await query(admin, `ALTER USER secure PASSWORD 'a/b#c'`, 'CREATE DATABASE own OWNER secure');
    onTestFinished(() => query(admin, `ALTER USER secure PASSWORD 'hunter2'`));
    onTestFinished(() => void vi.unstubAllEnvs());
    const url = `postgres://secure@127.0.0.1:${new URL(admin).port}/own`;
    vi.stubEnv('PGSSLMODE', 'require').stubEnv('PGPASSWORD', 'wrong');
    await expect(query(url)).rejects.toThrow('password authentication failed');

    vi.stubEnv('PGPASSWORD', 'a/b#c');
    const server = await startApp({ DATABASE_URL: url, QUEUE_URL: url });
    expect((await server.launch('convert-file', 'a,b\n1,2\n', { to: 'json' })).status).toBe('COMPLETED');
    await expect
      .poll(async () => (await server.http.get('/health')).body, { timeout: 30_000 })
      .toEqual({ status: 'ok' });
    await server.close();
  });
});
