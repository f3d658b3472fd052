import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import ssh2 from 'ssh2';
import SftpClient from 'ssh2-sftp-client';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { job } from '../../src/index.js';
import { downloadedFiles, sftpDownload, SftpTargets, sftpUpload } from '../../src/sftp.js';
import { standaloneRun, storedFile } from '../../src/testing/standalone-run.js';
import { startJobs } from '../support/app.js';
import { startRelay } from '../support/relay.js';
import { describeWith } from '../support/servers.js';
import { filesAt, newSftpTarget } from '../support/sftp.js';

const root = mkdtempSync(join(tmpdir(), 'chunkwise-sftp-'));
afterAll(() => rmSync(root, { recursive: true }));

function newRun(targets, files = { 'a.csv': 'A', 'b é.csv': '' }, overrides = {}) {
  const directory = mkdtempSync(join(root, 'run-'));
  const run = standaloneRun(directory, { resolve: () => new SftpTargets(targets), ...overrides });
  Object.entries(files).forEach(([name, content], index) => {
    writeFileSync(join(directory, `${index}`), content);
    run.output.add(storedFile(join(directory, `${index}`), name));
  });
  run.commit();
  return run;
}

/** Commits each round. After `rounds` of them, it runs one more and loses its commit. */
async function play(tasklet, run, rounds = Infinity) {
  for (let round = 0; ; round++) {
    const result = await tasklet(run);
    if (round === rounds) return;
    run.commit();
    if (result !== 'continue') return;
  }
}

const BOTH = { 'a.csv': 'A', 'b é.csv': '' };
const QUICK = { retryDelaySeconds: 0.01 };

describeWith('TEST_SFTP_URL', 'SFTP', (server) => {
  const keys = new URL(server).pathname;
  const newTarget = (settings) => ({ ...newSftpTarget(server, root), ...settings });
  const upload = (bank, options, files) =>
    play(sftpUpload({ to: 'bank', ...QUICK, ...options }), newRun({ bank }, files));
  async function relayed() {
    const relay = await startRelay(server);
    onTestFinished(() => relay.close());
    return [relay, newTarget({ port: relay.port })];
  }

  it('replaces files whole, and shows neither name nor marker before that', async () => {
    const bank = newTarget();
    writeFileSync(join(bank.directory, 'a.csv'), 'old');
    const [tasklet, run] = [sftpUpload({ to: 'bank', marker: '.ok' }), newRun({ bank })];
    await play(tasklet, run, 1);
    expect(Object.entries(filesAt(bank)).filter(([name]) => !name.endsWith('.part'))).toEqual([['a.csv', 'old']]);
    await play(tasklet, run);
    expect(filesAt(bank)).toEqual({ ...BOTH, 'a.csv.ok': '', 'b é.csv.ok': '' });
  });

  it.each([0, 1, 2])('sends each file once to a partner who collects it, with a crash in round %i', async (round) => {
    const bank = newTarget();
    const [tasklet, run] = [sftpUpload({ to: 'bank' }), newRun({ bank })];
    await play(tasklet, run, round);
    const collected = readdirSync(bank.directory).filter((name) => !name.startsWith('.'));
    for (const name of collected) rmSync(join(bank.directory, name));
    await play(tasklet, run.restart());
    expect([...collected, ...readdirSync(bank.directory)].sort()).toEqual(Object.keys(BOTH));
    expect(run.warnings).toHaveLength(collected.length);
  });

  it('does not take a staged file for sent when the server fails to describe it', async () => {
    const bank = newTarget();
    const [tasklet, run] = [sftpUpload({ to: 'bank' }), newRun({ bank })];
    await tasklet(run);
    run.commit();
    // This is how the client reports a server's general failure, which sshd cannot be made to give here.
    const exists = vi.spyOn(SftpClient.prototype, 'exists').mockResolvedValue(false);
    onTestFinished(() => exists.mockRestore());
    await play(tasklet, run.restart());
    expect(filesAt(bank)).toEqual(BOTH);
  });

  it('lets a former owner that wakes damage nothing', async () => {
    const bank = newTarget();
    const [tasklet, former] = [sftpUpload({ to: 'bank' }), newRun({ bank })];
    await tasklet(former);
    former.commit();
    const successor = former.restart();
    await play(tasklet, successor, 1);
    await tasklet(former);
    await play(tasklet, successor);
    expect(filesAt(bank)).toMatchObject(BOTH);
  });

  it('serves the other targets when one fails, and only that one after a restart', async () => {
    const targets = { bank: newTarget(), tax: newTarget() };
    rmSync(targets.bank.directory, { recursive: true });
    const [tasklet, run] = [sftpUpload({ to: ['bank', 'tax'] }), newRun(targets)];
    await expect(play(tasklet, run)).rejects.toThrow(/^SFTP target "bank": cannot send a.csv to .*: No such file$/);
    expect(filesAt(targets.tax)).toEqual(BOTH);
    rmSync(join(targets.tax.directory, 'a.csv'));
    mkdirSync(targets.bank.directory);
    await play(tasklet, run.restart());
    expect([filesAt(targets.bank), filesAt(targets.tax)]).toEqual([BOTH, { 'b é.csv': '' }]);
  });

  it('sends a file again whose rename was refused, although its temporary file was cleared away', async () => {
    const bank = newTarget();
    mkdirSync(join(bank.directory, 'b é.csv'));
    const [tasklet, run] = [sftpUpload({ to: 'bank' }), newRun({ bank })];
    await expect(play(tasklet, run)).rejects.toThrow('cannot give b é.csv its name');
    rmSync(bank.directory, { recursive: true });
    mkdirSync(bank.directory);
    await play(tasklet, run.restart());
    expect(filesAt(bank)).toEqual({ 'b é.csv': '' });
  });

  it('sends more files than fit in a round, and refuses to go on with other files', async () => {
    const bank = newTarget();
    const files = Object.fromEntries(Array.from({ length: 103 }, (_, n) => [`${n}.txt`, `${n}`]));
    const run = newRun({ bank }, files);
    await play(sftpUpload({ to: 'bank' }), run);
    expect(filesAt(bank)).toEqual(files);
    await expect(play(sftpUpload({ to: 'bank', files: [] }), run.restart())).rejects.toThrow('the files have changed');
    await expect(upload(bank, {}, { '../a': '' })).rejects.toThrow('"../a" is not a plain file name');
  });

  it('tries again when the connection drops in the middle of a file', async () => {
    const [relay, bank] = await relayed();
    let bytes = 0;
    relay.onRequest = (piece) => relay.connections === 1 && (bytes += piece.length) > 200_000 && 'cut';
    const content = randomBytes(500_000).toString('hex');
    await upload(bank, {}, { big: content });
    expect([relay.connections, filesAt(bank)]).toEqual([3, { big: content }]);
  });

  it('gives up on a silent server, and at once when the run is aborted', async () => {
    const [relay, bank] = await relayed();
    relay.onAnswer = () => 'hold';
    await expect(upload({ ...bank, timeoutSeconds: 0.2 }, { attempts: 2 })).rejects.toThrow('no answer within 0.2 s');
    expect(relay.connections).toBe(2);
    const stop = new AbortController();
    relay.onAnswer = () => (stop.abort(), 'hold');
    const run = newRun({ bank: { ...bank, timeoutSeconds: 600 } }, BOTH, { signal: stop.signal });
    await expect(play(sftpUpload({ to: 'bank' }), run)).rejects.toThrow('aborted');
  });

  it("takes a fingerprint or any of the server's keys, and sends nothing to a server with another", async () => {
    const fingerprint = execFileSync('ssh-keygen', ['-lf', join(keys, 'host_key.pub')], { encoding: 'utf8' }).split(
      ' ',
    )[1];
    for (const hostKey of [fingerprint, readFileSync(join(keys, 'host_key_rsa.pub'), 'utf8')]) {
      const bank = newTarget({ hostKey });
      await upload(bank);
      expect(filesAt(bank)).toEqual(BOTH);
    }
    const [relay, bank] = await relayed();
    const hostKey = readFileSync(join(keys, 'user_key.pub'), 'utf8');
    await expect(upload({ ...bank, hostKey })).rejects.toThrow(
      `host key is ${fingerprint}, which is not the configured`,
    );
    expect([relay.connections, filesAt(bank)]).toEqual([1, {}]);
  });

  // sshd checks passwords against the machine's accounts, so here ssh2 takes the login for OpenSSH's sftp-server.
  it('logs in by password, tries a wrong one only once, and works without the rename that replaces', async () => {
    let logins = 0;
    const ssh = new ssh2.Server({ hostKeys: [readFileSync(join(keys, 'host_key'))] }, (client) => {
      logins++;
      client.on('error', () => {}).setNoDelay(true);
      client.on('authentication', (login) =>
        login.password === 's3cret' ? login.accept() : login.reject(['password']),
      );
      client.on('session', (accept) =>
        accept().on('subsystem', (accept) => {
          const [channel, child] = [accept(), spawn('/usr/lib/openssh/sftp-server', ['-P', 'posix-rename'])];
          channel.pipe(child.stdin);
          child.stdout.pipe(channel);
          client.on('close', () => child.kill());
        }),
      );
    });
    await once(ssh.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void ssh.close());
    const bank = newTarget({ port: ssh.address().port, privateKeyFile: undefined, password: 's3cret' });
    const error = await upload({ ...bank, password: 's3cret-not' }).catch((error) => error);
    expect([logins, error.message]).toEqual([1, expect.stringContaining('"bank": cannot log in')]);
    expect(inspect([error, new SftpTargets({ bank })], { depth: 9 })).not.toContain('s3cret');
    writeFileSync(join(bank.directory, 'a.csv'), 'old');
    await upload(bank);
    expect(filesAt(bank)).toEqual(BOTH);
  });

  it('fetches the files that were ready when it first looked, through a crash', async () => {
    const bank = newTarget();
    const files = {
      ...BOTH,
      'a.csv.ok': '',
      'b é.csv.ok': '',
      'unfinished.csv': 'C',
      'other.txt': '',
      'other.txt.ok': '',
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(bank.directory, name), content);
    const tasklet = sftpDownload({ from: 'bank', match: /\.csv$/g, marker: '.ok' });
    const run = newRun({ bank }, {}, { stepName: 'fetch' });
    await play(tasklet, run, 1);
    writeFileSync(join(bank.directory, 'unfinished.csv.ok'), '');
    await play(tasklet, run.restart());
    const fetched = downloadedFiles(run.restart(), 'fetch');
    expect(Object.fromEntries(fetched.map(({ name, path }) => [name, readFileSync(path, 'utf8')]))).toEqual(BOTH);
    expect(fetched).toEqual(fetched.map(({ name, path }) => storedFile(path, name)));
  });

  it('fetches the files of each download in a tasklet, side by side and in turn', async () => {
    const bank = newTarget();
    for (const name of ['a', 'b', 'c']) writeFileSync(join(bank.directory, name), name);
    const [a, b, c] = ['a', 'b', 'c'].map((match) => sftpDownload({ from: 'bank', match }));
    const builder = job('fetch')
      .step('fetch', (step) =>
        step.tasklet(async (run) => {
          if (run.stepContext.hasTwo) return c(run);
          run.stepContext.hasTwo = ![await a(run), await b(run)].includes('continue');
          return 'continue';
        }),
      )
      .step('list', (step) =>
        step.tasklet((run) => downloadedFiles(run, 'fetch').forEach(({ name }) => run.warn(name))),
      );
    const app = await startJobs([builder], { sftpTargets: { bank } });
    expect(await app.run('fetch')).toMatchObject({ status: 'COMPLETED', warnings: ['a', 'b', 'c'] });
  });

  it('fails for a named file that is missing, and warns where a pattern finds none', async () => {
    const run = newRun({ bank: newTarget() }, {});
    await expect(play(sftpDownload({ from: 'bank', match: 'x.csv' }), run)).rejects.toThrow('"bank": x.csv is not in');
    await play(sftpDownload({ from: 'bank' }), run);
    expect(run.warnings).toEqual(['SFTP target "bank": there was no file to fetch']);
  });
});

it.each([
  [{ hostKey: undefined }, 'hostKey is required'],
  [{ hostKey: 's3cret' }, 'hostKey must be a public key'],
  [{ password: undefined }, 'password, privateKey or privateKeyFile is required'],
  [{ privateKeyFile: join(root, 's3cret') }, 'privateKeyFile cannot be read (ENOENT).'],
  [{ port: '22' }, 'port must be a number'],
])('refuses a wrong target at start: %j', (change, problem) => {
  const bank = {
    host: '127.0.0.1',
    username: 'me',
    password: 's3cret',
    hostKey: `SHA256:${'a'.repeat(43)}`,
    ...change,
  };
  expect(() => new SftpTargets({ bank })).toThrow(`SFTP target "bank": ${problem}`);
  expect(() => new SftpTargets({ bank })).not.toThrow('s3cret');
});
