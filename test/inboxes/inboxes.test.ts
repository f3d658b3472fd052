import { mkdirSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { folderSource } from '../../src/connectors/inboxes/folder-source.js';
import { job, JobInboxes } from '../../src/index.js';
import { InboxRules } from '../../src/launch/inboxes/inbox-rules.js';
import { readSettings } from '../../src/server/settings.js';
import { startApp, startJobs } from '../support/app.js';
import { describeEachDatabase, temporaryFolder } from '../support/databases.js';
import { until } from '../support/process.js';
import { startRelay } from '../support/relay.js';
import { newBucket } from '../support/s3.js';
import { describeWith } from '../support/servers.js';
import { newSftpTarget } from '../support/sftp.js';

const QUICK = { name: 'drop', job: 'take', pollSeconds: 0.05, settleSeconds: 0 };

/** An application with one inbox, whose job notes each file as "name: content". */
async function startInbox(inbox, options = {}, taken = []) {
  const take = job('take', { files: { file: 'one' } }).step('take', (step) =>
    step.tasklet(({ files: { file } }) => {
      taken.push(`${file.name}: ${readFileSync(file.path, 'utf8')}`);
    }),
  );
  const app = await startJobs([take], { inboxes: [{ ...QUICK, ...inbox }], jobConcurrency: 1, ...options });
  onTestFinished(app.close);
  const state = async () => (await app.module.get(JobInboxes).list())[0];
  /** Waits until a whole poll has begun and ended, and its launches have run. */
  async function polled() {
    for (let count = 0; count < 2; count++) {
      const { lastPolledAt } = await state();
      await until(async () => (await state()).lastPolledAt !== lastPolledAt, 'a poll');
    }
    for (const { id } of (await app.operator.list()).items) await app.operator.wait(id);
    return state();
  }
  return { ...app, taken, state, polled };
}

/** Writes whole files, each with a later time than the last, since SFTP tells the time only in seconds. */
function dropInto(folder) {
  let time = 1_700_000_000;
  return (name, content) => {
    writeFileSync(join(folder, name), content);
    utimesSync(join(folder, name), ++time, time);
  };
}

function itTakesEachVersionOnce(createSource) {
  it('launches each new or changed file once, also after a restart of the application', async () => {
    const { from, options, drop } = await createSource();
    await drop('a b+ü.csv', 'one');
    for (const name of ['.hidden.csv', 'b.csv.part', 'c.txt', 'below/d.csv']) await drop(name, 'no');
    const first = await startInbox({ from, match: '*.CSV' }, options);
    await first.polled();
    await drop('a b+ü.csv', 'two');
    await first.polled();
    await first.close();
    await drop('a b+ü.csv', 'two');
    await drop('e.csv', 'two');
    const second = await startInbox({ from, match: '*.csv' }, { ...options, dataDir: first.dataDir }, first.taken);
    expect(await second.polled()).toMatchObject({
      ...{ lastFile: 'e.csv', lastStatus: 'COMPLETED', waiting: 0, failing: false, lastProblem: null },
    });
    expect(second.taken).toEqual(['a b+ü.csv: one', 'a b+ü.csv: two', 'e.csv: two']);
  });
}

describe('an inbox in a folder', () => {
  itTakesEachVersionOnce(() => {
    const from = temporaryFolder();
    mkdirSync(join(from, 'below'));
    symlinkSync(import.meta.filename, join(from, 'link.csv'));
    return { from, drop: dropInto(from) };
  });

  it('waits until a file has stopped growing', async () => {
    const from = temporaryFolder();
    const app = await startInbox({ from, settleSeconds: 1.5 });
    for (const piece of 'abc') {
      writeFileSync(join(from, 'slow.csv'), piece, { flag: 'a' });
      expect(await app.polled()).toMatchObject({ waiting: 1, lastFile: null });
    }
    await until(() => app.taken.length > 0);
    expect(app.taken).toEqual(['slow.csv: abc']);
  });

  it('notices a file that changes while it is copied', async () => {
    const from = temporaryFolder();
    writeFileSync(join(from, 'a.csv'), 'a');
    const [file] = await folderSource(from).list(() => true, new AbortController().signal);
    expect(await file.read(async () => writeFileSync(join(from, 'a.csv'), 'ab'))).toBe(false);
  });

  it('waits for a marker, and for a newer one when the file changes', async () => {
    const from = temporaryFolder();
    const drop = dropInto(from);
    const app = await startInbox({ from, marker: '.done' });
    for (const [index, content] of ['one', 'two'].entries()) {
      drop('a.csv', content);
      await app.polled();
      expect(app.taken).toHaveLength(index);
      drop('a.csv.done', '');
      await app.polled();
    }
    expect(app.taken).toEqual(['a.csv: one', 'a.csv: two']);
  });

  it('shows a missing folder and a refused file, goes on with the others, and forgets nothing meanwhile', async () => {
    const from = join(temporaryFolder(), 'mount');
    const drop = dropInto(from);
    const app = await startInbox({ from });
    expect(await app.polled()).toMatchObject({ failing: true, lastProblem: expect.stringContaining('ENOENT') });
    mkdirSync(from);
    drop('empty.csv', '');
    drop('a.csv', 'one');
    writeFileSync(Buffer.from(join(from, 'café.csv'), 'latin1'), 'old');
    await until(() => app.taken.length === 2);
    expect(await app.polled()).toMatchObject({ waiting: 1, lastProblem: expect.stringMatching(/^empty.csv: .*empty/) });
    rmSync(from, { recursive: true });
    mkdirSync(from);
    await app.polled();
    drop('a.csv', 'one');
    drop('empty.csv', 'full');
    expect(await app.polled()).toMatchObject({ failing: false, lastProblem: expect.any(String) });
    expect(app.taken).toEqual(['a.csv: one', 'café.csv: old', 'empty.csv: full']);
  });

  it('takes more files than may wait at once, the oldest first', async () => {
    const from = temporaryFolder();
    const drop = dropInto(from);
    const names = [...'fedcba'];
    for (const name of names) drop(name, 'x');
    const app = await startInbox({ from }, { maxWaitingLaunches: 1 });
    await until(() => app.taken.length === names.length);
    expect(app.taken).toEqual(names.map((name) => `${name}: x`));
  });
});

describeEachDatabase('an inbox that two processes poll at once', (databases) => {
  it('launches each file once', async () => {
    const from = temporaryFolder();
    const options = { databaseUrl: await databases.create(), dataDir: temporaryFolder() };
    const apps = [await startInbox({ from }, options), await startInbox({ from }, options)];
    // This is the state after the first process has stalled for longer than its lease.
    const [watcher] = apps[1].module.get(JobInboxes).watchers;
    await watcher.leaseTask.stop();
    watcher.hasLease = true;
    const names = Array.from({ length: 12 }, (_, n) => `${n}.csv`);
    for (const name of names) writeFileSync(join(from, name), name);
    await apps[0].polled();
    await until(async () => (await apps[0].polled()).waiting === 0);
    const { items } = await apps[0].operator.list();
    expect(items.map(({ launchedBy }) => launchedBy)).toEqual(Array(12).fill('inbox:drop'));
    expect(apps.flatMap(({ taken }) => taken).sort()).toEqual(names.map((name) => `${name}: ${name}`).sort());
  });
});

describeWith('TEST_SFTP_URL', 'an inbox on an SFTP target', (server) => {
  itTakesEachVersionOnce(() => {
    const partner = newSftpTarget(server, temporaryFolder());
    mkdirSync(join(partner.directory, 'out/below'), { recursive: true });
    const drop = dropInto(join(partner.directory, 'out'));
    return { from: 'sftp:partner/out', options: { sftpTargets: { partner } }, drop };
  });

  it('launches nothing from a download that is cut, and tries again', async () => {
    const relay = await startRelay(server);
    onTestFinished(relay.close);
    const partner = { ...newSftpTarget(server, temporaryFolder()), port: relay.port };
    const content = 'x'.repeat(1_000_000);
    writeFileSync(join(partner.directory, 'a.csv'), content);
    relay.onAnswer = (piece, link) => {
      link.bytes = (link.bytes ?? 0) + piece.length;
      if (link.bytes < 300_000) return;
      relay.onAnswer = undefined;
      return 'cut';
    };
    const app = await startInbox({ from: 'sftp://partner' }, { sftpTargets: { partner } });
    await until(() => app.taken.length > 0);
    expect(await app.polled()).toMatchObject({ failing: false, lastProblem: expect.stringMatching(/^a.csv: /) });
    expect(app.taken.map((text) => text === `a.csv: ${content}`)).toEqual([true]);
  });
});

describeWith('TEST_S3_URL', 'an inbox in a bucket', (server) => {
  itTakesEachVersionOnce(async () => {
    const { url, connection, bucket } = await newBucket(server);
    return { from: url, options: { s3Connection: connection }, drop: (name, content) => bucket.write(name, content) };
  });

  it('names a missing bucket', async () => {
    const { connection } = await newBucket(server);
    const app = await startInbox(
      { from: 's3:partner' },
      { s3Targets: { partner: { url: 's3://missing/in', ...connection } } },
    );
    const { lastProblem } = await app.polled();
    expect(lastProblem).toContain('s3://missing/in');
    expect(lastProblem).not.toContain(connection.secretAccessKey);
  });
});

describe('INBOXES', () => {
  const inbox = { name: 'hr', job: 'import-employees', from: 'in' };

  it.each([
    ['*.csv', ['a.csv', 'A.CSV', '(1).csv'], ['a.csv.gz', 'acsv', '.a.csv', '~$a.csv']],
    ['a?.csv', ['a1.csv'], ['a.csv', 'a12.csv']],
    ['\\.(csv|txt)$', ['a.csv', 'a.txt'], ['a.CSV']],
    [/^a/g, ['a1', 'a2'], ['a.tmp', 'b']],
  ])('matches names by %s', (match, taken, left) => {
    const [{ matches }] = new InboxRules([{ ...inbox, match }]).all;
    expect([...taken, ...left].filter(matches)).toEqual(taken);
  });

  it.each([
    [inbox, 'must be a list'],
    [[inbox, inbox], 'Inbox 2: another is named "hr" too'],
    [[{ ...inbox, from: undefined }], 'from must be given as text'],
    [[{ ...inbox, folder: 'in' }], '"folder" is not one of'],
    [[{ ...inbox, match: '*.{csv,txt}' }], 'match knows only * and ?'],
    [[{ ...inbox, pollSeconds: '5' }], 'pollSeconds must be a number'],
  ])('refuses %j', (inboxes, problem) => {
    expect(() => readSettings({ INBOXES: JSON.stringify(inboxes) })).toThrow(problem);
  });

  it.each([
    [{ job: 'export-table' }, 'must take one file'],
    [{ parameters: { chunkSize: 'many' } }, 'Bad parameters'],
    [{ from: 'sftp:nobody/out' }, 'There is no SFTP target "nobody"'],
    [{ from: 'sftp://me:secret@127.0.0.1/out' }, /from must be a folder[^@]*$/],
  ])('does not start with %j', async (change, problem) => {
    await expect(startApp({ INBOXES: JSON.stringify([{ ...inbox, ...change }]) })).rejects.toThrow(problem);
  });

  it('is shown only to admins, and no user can pass for an inbox', async () => {
    const { http } = await startApp({
      INBOXES: JSON.stringify([{ ...inbox, from: temporaryFolder() }]),
      API_KEYS: 'root:admin:one,ann:user:two',
    });
    const { body } = await http.get('/inboxes').auth('one', { type: 'bearer' }).expect(200);
    expect(body).toMatchObject({ items: [{ name: 'hr', job: 'import-employees', lastFile: null }], next: null });
    await http.get('/inboxes').auth('two', { type: 'bearer' }).expect(403);
    const app = await startInbox({ from: temporaryFolder() });
    const caller = { name: 'inbox:drop', role: 'user' };
    await expect(app.launcher.launch('take', { caller })).rejects.toThrow('reserved');
  });
});
