import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { expect, test } from 'vitest';
import { readSettings } from '../../src/server/settings.js';

test.each([
  ['PORT', 'http'],
  ['PORT', '65536'],
  ['JOB_CONCURRENCY', '0'],
  ['LEASE_SECONDS', '1'],
  ['MAX_UPLOAD_BYTES', '2GB'],
  ['ROLE', 'both'],
  ['WORKERS', 'all'],
  ['HOST', '0.0.0.0'],
  ['DATABASE_URL', 'oracle://user:hidden@db/x'],
  ['DATABASE_URL', 'postgres://user:hidden@db:port/x'],
  ['API_KEYS', 'name:root:hidden'],
  ['API_KEYS', 'a:user:hidden,b:admin:hidden'],
])('%s=%s is refused by name, and no secret is repeated', (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(name);
  expect(() => readSettings({ [name]: value })).not.toThrow('hidden');
});

test('WORKERS is refused with a database in memory', () => {
  expect(() => readSettings({ WORKERS: '2', DATABASE_URL: 'sqlite::memory:' })).toThrow('in memory');
});

test('.env.example is valid, and names every setting that is read', () => {
  const text = readFileSync(new URL('../../.env.example', import.meta.url), 'utf8');
  const asked = new Set();
  const settings = readSettings(new Proxy(parseEnv(text), { get: (values, name) => (asked.add(name), values[name]) }));
  expect(settings).toMatchObject({ host: '127.0.0.1', port: 3000 });
  expect([...asked].filter((name) => !text.includes(`${name}=`))).toEqual([]);
});
