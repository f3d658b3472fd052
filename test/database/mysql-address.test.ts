import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Databases } from '../../src/database/databases.js';
import { FatalError } from '../../src/index.js';
import { readSettings } from '../../src/server/settings.js';
import { query, temporaryFolder } from '../support/databases.js';
import { describeWith } from '../support/servers.js';

/** The address with these options in place of its own. */
const withOptions = (url, options, parts = {}) =>
  Object.assign(new URL(url), { search: new URLSearchParams(options).toString(), ...parts }).href;

async function cipherOf(url) {
  const [{ Value }] = await query(url, `SHOW SESSION STATUS LIKE 'Ssl_cipher'`);
  return Value;
}

test("an address's parts are decoded, and its options reach the driver", () => {
  const options = 'connectionLimit=7&connectTimeout=500&socketPath=/run/my.sock&charset=utf8mb4_bin&ssl=Amazon RDS';
  expect(connectionOptions(`mysql://us%40er:p%2Fw@[::1]:3307/my%20db?${options}`)).toMatchObject({
    ...{ host: '::1', port: 3307, username: 'us@er', password: 'p/w', database: 'my db' },
    ...{ poolSize: 7, charset: 'utf8mb4_bin' },
    extra: { connectTimeout: 500, socketPath: '/run/my.sock', ssl: 'Amazon RDS' },
  });
});

test.each([
  ['sslmode=hidden', 'sslmode'],
  ['useSSL=true', 'useSSL'],
  ['password=hidden', 'password'],
  ['rowsAsArray=true', 'rowsAsArray'],
  ['charset=latin1', 'charset'],
  ['timezone=local', 'timezone'],
  ['connectTimeout=hidden', 'connectTimeout'],
  ['connectionLimit=0', 'connectionLimit'],
  ['ssl=', 'ssl'],
  ['ssl={"key":"hidden"', 'ssl'],
  ['ssl={"servername":"hidden"}', 'ssl.servername'],
  ['ssl={}&ssl=false', 'ssl'],
  ['ssl=false&ssl-mode=REQUIRED', 'ssl-mode'],
  ['ssl-mode=PREFERRED', 'ssl-mode'],
  ['ssl-mode=VERIFY_IDENTITY', 'ssl-mode'],
  ['ssl-mode=DISABLED&ssl-ca=hidden', 'ssl-ca'],
  ['ssl-ca=hidden', 'ssl-ca'],
])('?%s stops the start, with its name and no value', (options, name) => {
  const start = () => readSettings({ DATABASE_URL: `mysql://user:hidden@127.0.0.1/db?${options}` });
  expect(start).toThrow(`the option "${name}"`);
  expect(start).not.toThrow('hidden');
});

describeWith('TEST_MYSQL_URL', 'a server without TLS', (url) => {
  test.each([{ ssl: '{"rejectUnauthorized":false}' }, { ssl: 'true' }, { 'ssl-mode': 'required' }])(
    'is refused for good under %j',
    async (options) => {
      const databases = new Databases({}, { plain: withOptions(url, options) });
      const error = await databases.get('plain').catch((caught) => caught);
      expect(error).toBeInstanceOf(FatalError);
      expect(error.message).toContain('does not support secure connection');
    },
  );
});

describeWith('TEST_MYSQL8_URL', 'MySQL 8', (url) => {
  const caFile = new URL(url).searchParams.get('ssl-ca');

  test('every way to ask for TLS gives it', async () => {
    const ca = readFileSync(caFile, 'utf8');
    for (const address of [
      withOptions(url, { ssl: JSON.stringify({ ca }) }),
      withOptions(url, { ssl: '{"rejectUnauthorized":false}' }),
      withOptions(url, { 'ssl-mode': 'REQUIRED' }),
      withOptions(url, { 'ssl-ca': caFile }),
      withOptions(url, { 'ssl-mode': 'VERIFY_IDENTITY', 'ssl-ca': caFile }, { hostname: 'localhost' }),
    ]) {
      expect(await cipherOf(address)).not.toBe('');
    }
  });

  test('a certificate of another authority is refused', async () => {
    const otherCa = join(temporaryFolder(), 'ca.pem');
    writeFileSync(otherCa, rootCertificates[0]);
    for (const options of [{ ssl: '{}' }, { 'ssl-mode': 'VERIFY_CA' }, { 'ssl-ca': otherCa }]) {
      await expect(cipherOf(withOptions(url, options))).rejects.toThrow('certificate');
    }
  });

  test('an account with the default password plugin logs in without TLS, unless the address forbids it', async () => {
    const account = { username: `test_${randomBytes(6).toString('hex')}`, password: 'secret', pathname: '/' };
    await query(url, `CREATE USER ${account.username} IDENTIFIED BY 'secret'`);
    onTestFinished(() => query(url, `DROP USER ${account.username}`));
    await expect(cipherOf(withOptions(url, { allowPublicKeyRetrieval: 'false' }, account))).rejects.toThrow(/key/i);
    expect(await cipherOf(withOptions(url, {}, account))).toBe('');
  });
});
