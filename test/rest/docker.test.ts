import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';

const read = (name) => readFileSync(new URL(`../../${name}`, import.meta.url), 'utf8');

test("the image's health check asks the server on PORT", async () => {
  const [, ...flags] = JSON.parse(/^HEALTHCHECK .*CMD (.*)$/m.exec(read('Dockerfile'))[1]);
  const { url, close } = await startApp();
  const check = () => promisify(execFile)(process.execPath, flags, { env: { PORT: new URL(url).port } });
  await expect(check()).resolves.toMatchObject({ stderr: '' });
  await close();
  await expect(check()).rejects.toMatchObject({ code: 1 });
});

test("Compose keeps PostgreSQL's password out of the addresses, where some characters would break them", () => {
  const compose = read('docker-compose.yml');
  const passwords = compose.match(/postgres:\/\/\S+/g).map((address) => new URL(address).password);
  expect(new Set(passwords)).toEqual(new Set(['']));
  expect(compose).toContain('PGPASSWORD: ${POSTGRES_PASSWORD');
});
