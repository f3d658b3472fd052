import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import request from 'supertest';
import { beforeAll, expect, test } from 'vitest';
import { BatchModule, job } from '../../src/index.js';
import { jobProvider } from '../support/app.js';
import {
  button,
  cellsIn,
  csvFile,
  downloadBy,
  eventually,
  openPage,
  showsStatus,
  startDashboard,
} from '../support/browser.js';
import { afterFile, temporaryFolder } from '../support/databases.js';
import { describeWith } from '../support/servers.js';

async function startHost(options) {
  class Host {}
  Module({
    imports: [BatchModule.forRoot({ dataDir: temporaryFolder(), ...options })],
    providers: [jobProvider(job('greet').step('say', (step) => step.tasklet(() => {})))],
  })(Host);
  const app = await NestFactory.create(Host, { logger: false, forceCloseConnections: true });
  afterFile(() => app.close());
  await app.setGlobalPrefix('api').listen(0, '127.0.0.1');
  return app.getUrl();
}

async function signIn(page, key) {
  await page.getByLabel('API key').fill(key);
  await page.keyboard.press('Enter');
}

test('a host has no dashboard unless it asks for one', async () => {
  const http = request(await startHost({ routes: { prefix: 'batch' } }));
  await http.get('/api/batch').expect(404);
  await http.get('/api/batch/caller').expect(200, { name: null, role: 'admin' });
});

test("the page needs no key and has a strict policy; of a host's caller only name and role are shown", async () => {
  const identify = ({ headers }) => headers.cookie && { name: 'ana', role: 'user', passwordHash: 'x' };
  const http = request(await startHost({ routes: { dashboard: true }, identify }));
  const { headers } = await http.get('/api').expect(200).expect('Content-Type', /html/);
  expect(headers['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'sha256-[^ ]+'; style-src 'sha256-/,
  );
  expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:/);
  await http.get('/api/caller').expect(401);
  await http.get('/api/caller').set('Cookie', 'a=b').expect(200, { name: 'ana', role: 'user' });
});

describeWith('TEST_CHROMIUM', 'the dashboard with keys', (chromium) => {
  let server;
  beforeAll(async () => {
    server = await startDashboard({ API_KEYS: 'ana:user:ana-key,bo:user:bo-key,root:admin:root-key' });
  });
  const convert = async (page, text) => {
    await page.getByLabel('file', { exact: true }).setInputFiles(csvFile('mine.csv', text));
    await page.getByLabel('to', { exact: true }).selectOption('jsonl');
    await button(page, 'Launch').click();
    await showsStatus(page, 'Completed');
  };

  test('a key opens launches, events and downloads, is in no address, and shows only what is its own', async () => {
    const page = await openPage(chromium, `${server.url}/#/jobs/convert-file`);
    const addresses = [];
    page.on('request', (sent) => addresses.push(sent.url()));
    await signIn(page, 'wrong');
    expect(await page.getByRole('alert').innerText()).toBe('The API key is not known.');
    await signIn(page, 'ana-key');
    await convert(page, 'a,b\n1,2\n');
    await page.reload();
    const download = await downloadBy(page, button(page, 'Download output.jsonl'));
    expect(download).toEqual({ name: 'output.jsonl', text: '{"a":"1","b":"2"}\n' });
    expect(await page.getByRole('link', { name: 'Schedules' }).count()).toBe(0);

    await button(page, 'Sign out').click();
    await page.reload();
    await signIn(page, 'bo-key');
    expect(await page.getByRole('alert').innerText()).toContain('No execution has the id');
    await page.goto(`${server.url}/#/jobs/export-table`);
    await page.getByText('This job needs the role admin.').waitFor();
    await page.getByRole('link', { name: 'History' }).click();
    await page.getByRole('link', { name: 'Pick a job' }).waitFor();

    await button(page, 'Sign out').click();
    await signIn(page, 'root-key');
    await page.getByLabel('Launched by').pressSequentially('an');
    await page.getByText('No execution fits').waitFor();
    await page.keyboard.type('a');
    await eventually(async () => (await cellsIn(page.getByRole('main'))).map((cells) => cells[4])).toEqual(['ana']);
    expect(addresses.join()).not.toContain('-key');
  });

  test('a large download is streamed into the file that the user picks', async () => {
    const page = await openPage(chromium, `${server.url}/#/jobs/convert-file`);
    await signIn(page, 'root-key');
    // Each row repeats the long name, so a small input makes a large output.
    const name = 'n'.repeat(400);
    await convert(page, `${name},b\n${'1,2\n'.repeat(90_000)}`);
    // The browser's own "Save as" window cannot be driven, so a file of its private file system is picked.
    await page.evaluate(async () => {
      const file = await (await navigator.storage.getDirectory()).getFileHandle('picked', { create: true });
      Object.assign(window, { showSaveFilePicker: async () => file });
    });
    await button(page, 'Download output.jsonl').click();
    const savedSize = () => page.evaluate(async () => (await (await window.showSaveFilePicker()).getFile()).size);
    await eventually(savedSize).toBe(`{"${name}":"1","b":"2"}\n`.length * 90_000);
  });

  test("works below a host's prefixes and behind its guard, and asks again when the key is withdrawn", async () => {
    let token = 'Bearer token';
    const sent = (context) => context.switchToHttp().getRequest().headers.authorization;
    const url = await startHost({
      routes: { prefix: 'batch', dashboard: true, guards: [{ canActivate: (context) => Boolean(sent(context)) }] },
      identify: ({ headers }) => (headers.authorization === token ? { name: 'ana', role: 'user' } : undefined),
    });
    const page = await openPage(chromium, `${url}/api/batch`);
    await signIn(page, 'token');
    await page.getByRole('link', { name: 'Launch a job' }).click();
    await button(page, 'Launch').click();
    await showsStatus(page, 'Completed');
    await page.goto(`${url}/api/batch/#/executions`);
    await page.getByRole('link', { name: 'greet' }).waitFor();
    token = 'withdrawn';
    await page.getByLabel('API key').waitFor();
    expect(await page.getByRole('alert').innerText()).toContain('Sign in again');
  });
});
