import { createHash, randomBytes } from 'node:crypto';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join, relative } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { archiveFiles, csvReader, csvWriter, moveFiles } from '../../src/files.js';
import { job, JobLauncher } from '../../src/index.js';
import { Housekeeper } from '../../src/launch/retention/housekeeper.js';
import { sendFile } from '../../src/storage/bucket/send-file.js';
import { S3FileStore } from '../../src/storage/s3/s3-file-store.js';
import { followUpsOf, totals } from '../importing/follow-ups.js';
import { LAUNCHES } from '../stored-format/launches.js';
import { startApp, startJobs } from '../support/app.js';
import { afterFile, temporaryFolder } from '../support/cleanups.js';
import { serverDatabases, sqliteDatabases } from '../support/databases.js';
import { employeeRow, employeesCsv } from '../support/employees.js';
import { until } from '../support/process.js';
import { startRelay } from '../support/relay.js';
import { newBucket } from '../support/s3.js';
import { describeWith } from '../support/servers.js';

const HOUR = 3_600_000;
const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const csv = (count) => `n,text\n${Array.from({ length: count }, (_, n) => `${n},row ${n}\n`).join('')}`;
const filesBelow = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

function addOutput(run, name, content?) {
  const path = join(run.output.directory, name);
  mkdirSync(run.output.directory, { recursive: true });
  if (content !== undefined) writeFileSync(path, content);
  run.output.add({ name, path, size: statSync(path).size, sha256: sha256(readFileSync(path)) });
}

async function outputsOf({ operator }, id) {
  const { items } = await operator.files(id);
  return Object.fromEntries(items.map(({ name, path }) => [name, readFileSync(path, 'utf8')]));
}

describeWith('TEST_S3_URL', 'files in a bucket', (serverUrl) => {
  /** Each node of the cluster has an empty disk of its own. */
  async function newCluster(settings = {}) {
    const store = await newBucket(serverUrl);
    const shared = {
      storageUrl: store.url,
      s3Connection: store.connection,
      databaseUrl: await sqliteDatabases.create(),
    };
    const node = (jobs, options = {}) => startJobs(jobs, { ...shared, ...settings, ...options });
    /** Launches on one node, and restarts on a new one after each failure. */
    async function runAcrossNodes(builder, launch?) {
      const failures = [];
      let current = await node([builder]);
      let execution = await current.run(current.operator.jobs()[0].name, launch);
      while (execution.status === 'FAILED' && failures.length < 5) {
        failures.push(execution.exitDescription);
        await current.close();
        current = await node([builder]);
        execution = await current.restart(execution.id);
      }
      return { execution, failures, current };
    }
    return { store, node, runAcrossNodes };
  }

  const failOnce =
    (seen = new Set()) =>
    (key) => {
      if (seen.has(key)) return;
      seen.add(key);
      throw new Error(`planned ${key}`);
    };

  test('another node finishes an output, to the byte, and nothing is left once the instance is deleted', async () => {
    const { store, runAcrossNodes } = await newCluster();
    const [fail, moved] = [failOnce(), temporaryFolder()];
    const { execution, failures, current } = await runAcrossNodes(
      job('copy', { files: { file: 'one' } })
        .step('copy', (step) =>
          step
            .read(({ files }) => csvReader(files.file))
            .process((row) => (['35', '75'].includes(row.n) && fail(row.n), row))
            .write(() => csvWriter({ name: 'copy.csv' }), { size: 10 }),
        )
        .step('again', (step) => step.read(() => [{ n: 1 }]).write(() => csvWriter({ name: 'copy.csv' })))
        .step('wait', (step) => step.tasklet(() => fail('before the archive')))
        .step('pack', (step) => step.tasklet(archiveFiles()))
        .step('move', (step) => step.tasklet(moveFiles({ to: moved, match: /\(2\)/ }))),
      { files: { file: { name: 'in.csv', content: Buffer.from(csv(100)) } } },
    );
    expect([execution.status, failures.length]).toEqual(['COMPLETED', 3]);
    const outputs = await outputsOf(current, execution.id);
    expect(Object.keys(outputs)).toEqual(['archive.zip', 'copy.csv']);
    expect(outputs['copy.csv'].replaceAll('\r', '')).toBe(csv(100));
    expect(readdirSync(moved)).toEqual(['copy (2).csv']);
    await until(async () => (await store.keys('work/')).length === 0, 'the work files to go');
    expect(await store.keys('files/')).toHaveLength(2);

    await current.operator.delete(execution.id);
    expect((await store.keys()).filter((key) => !key.startsWith('.'))).toEqual([]);
    await until(() => filesBelow(current.dataDir).every((path) => /\.lock-\d+$/.test(path)), 'the local copies to go');
  });

  test('old versions of an output go once its instance is completed or abandoned, or else in the clean-up', async () => {
    const { store, node } = await newCluster();
    const relisting = (name) =>
      job(name)
        .step('first', (step) => step.tasklet((run) => ['same', 'new'].forEach((file) => addOutput(run, file, 'one'))))
        .step('second', (step) => step.tasklet((run) => addOutput(run, 'new', 'two')))
        .step('third', (step) => step.tasklet((run) => addOutput(run, 'new', 'three')))
        .step('end', (step) => step.tasklet(() => (name === 'failing' ? Promise.reject(new Error('no')) : undefined)));
    const current = await node([relisting('completing'), relisting('failing')]);
    const versionsOf = async ({ instanceId }) =>
      new Set((await store.keys(`files/${instanceId}/`)).map((key) => key.split('/')[2])).size;

    const [completed, failed] = [await current.run('completing'), await current.run('failing')];
    await until(async () => (await versionsOf(completed)) === 2, 'the old version to go');
    expect(await versionsOf(failed)).toBe(3);
    await current.operator.abandon(failed.id);
    expect(await versionsOf(failed)).toBe(2);

    for (const key of [`files/${failed.instanceId}/${'0'.repeat(32)}/new`, `work/${failed.instanceId}/x`])
      await store.bucket.write(key, 'from a stalled worker');
    await current.module.get(Housekeeper).sweep(Date.now() + 2 * HOUR);
    expect(await versionsOf(failed)).toBe(2);
    for (const { id } of [completed, failed])
      expect(await outputsOf(current, id)).toEqual({ new: 'three', same: 'one' });
  });

  test("the job's own code finds its files in the folders on every node", async () => {
    const { runAcrossNodes } = await newCluster();
    const fail = failOnce();
    const ownWriter = ({ output }) => {
      const path = join(output.workDirectory, 'own', 'lines.tmp');
      return {
        open(length = 0) {
          mkdirSync(join(path, '..'), { recursive: true });
          appendFileSync(path, '');
          truncateSync(path, length ?? 0);
        },
        write: (items) => appendFileSync(path, items.map((item) => `${item}\n`).join('')),
        checkpoint: () => statSync(path).size,
      };
    };
    const { execution, failures, current } = await runAcrossNodes(
      job('own', { files: { file: 'one' } })
        .step('list', (step) => step.tasklet((run) => addOutput(run, 'upload.txt', readFileSync(run.files.file.path))))
        .step('append', (step) =>
          step
            .read(() => [1, 2, 3, 4, 5])
            .process((n) => (n === 4 && fail(n), n))
            .write(ownWriter, { size: 1 }),
        )
        .step('rename', (step) =>
          step.tasklet((run) => {
            fail('rename');
            renameSync(join(run.output.workDirectory, 'own', 'lines.tmp'), join(run.output.directory, 'lines.txt'));
            addOutput(run, 'lines.txt');
          }),
        )
        .step('look', (step) =>
          step.tasklet((run) => {
            fail('look');
            const { directory, workDirectory } = run.output;
            const seen = readdirSync(directory).map((name) => readFileSync(join(directory, name), 'utf8'));
            addOutput(run, 'seen.json', JSON.stringify([seen, filesBelow(workDirectory)]));
          }),
        ),
      { files: { file: { name: 'in.txt', content: Buffer.from('uploaded') } } },
    );
    expect(failures.map((text) => /planned \w+/.exec(text)?.[0])).toEqual([
      'planned 4',
      'planned rename',
      'planned look',
    ]);
    const lines = '1\n2\n3\n4\n5\n';
    expect(await outputsOf(current, execution.id)).toEqual({
      'lines.txt': lines,
      'upload.txt': 'uploaded',
      'seen.json': JSON.stringify([[lines, 'uploaded'], []]),
    });
  });

  describeWith('TEST_POSTGRES_URL', 'with a queue', (url) => {
    test('a later step finds what partitions wrote on other nodes', async () => {
      const databaseUrl = await serverDatabases('postgres', url).create();
      const { node } = await newCluster({ databaseUrl, queueUrl: databaseUrl, jobConcurrency: 1 });
      const folders = new Set();
      const builder = job('spread')
        .step('prepare', (step) => step.tasklet((run) => addOutput(run, 'seed', 'seed')))
        .step('write', (step) =>
          step
            .partition(() => ['a', 'b'])
            .tasklet(async (run) => {
              folders.add(run.output.directory);
              await until(() => folders.size === 2, 'both nodes');
              addOutput(run, run.partition, readFileSync(join(run.output.directory, 'seed')) + run.partition);
            }),
        )
        .step('join', (step) =>
          step.tasklet((run) => {
            addOutput(run, 'all', ['a', 'b'].map((name) => readFileSync(join(run.output.directory, name))).join());
          }),
        );
      const [first] = [await node([builder]), await node([builder])];
      const { id, status } = await first.run('spread');
      expect([status, (await outputsOf(first, id)).all]).toEqual(['COMPLETED', 'seeda,seedb']);
    });
  });

  test('a stalled owner changes no spool, output or work file', async () => {
    const store = await newBucket(serverUrl);
    const open = async () => {
      const fileStore = await S3FileStore.open(store.url, store.connection, temporaryFolder());
      afterFile(() => fileStore.onApplicationShutdown());
      const workspace = fileStore.openWorkspace('instance', null);
      return { fileStore, workspace, files: fileStore.forInstance('instance') };
    };
    const [stalled, successor, third] = [await open(), await open(), await open()];
    const [key, restore] = [
      'a'.repeat(32),
      ({ workspace }) => workspace.restore([], { signal: new AbortController().signal }),
    ];
    const note = ({ files }) => join(files.workDirectory, 'note');
    const publish = ({ files }, version, content) =>
      files.publish(key, version, async (pathOf) => (writeFileSync(pathOf(0), content), { names: ['out.txt'] }));

    const oldSpool = stalled.files.openSpool(key, null);
    await oldSpool.append(1, [Buffer.from('one')]);
    await restore(stalled);
    writeFileSync(note(stalled), 'first');
    await stalled.workspace.save([]);

    const newSpool = successor.files.openSpool(key, oldSpool.end);
    await newSpool.append(2, [Buffer.from('two')]);
    await restore(successor);
    appendFileSync(note(successor), ', second');
    await successor.workspace.save([]);
    const published = await publish(successor, 2, 'right');

    await oldSpool.append(2, [Buffer.from('late')]);
    await publish(stalled, 1, 'older');
    expect((await publish(stalled, 2, 'other')).files[0].sha256).toBe(sha256('right'));
    appendFileSync(note(stalled), ', late');
    await expect(stalled.workspace.save([])).rejects.toThrow('was changed by another process');
    appendFileSync(note(successor), ', third');
    await successor.workspace.save([]);
    rmSync(note(stalled));
    await stalled.workspace.save([]);
    await Promise.all([oldSpool.close(), newSpool.close()]);

    const frames = [];
    for await (const frame of third.files.openSpool(key, newSpool.end).frames())
      frames.push(String(await frame.data()));
    await restore(third);
    const output = await third.fileStore.withLocalCopy({
      ...published.files[0],
      path: join(third.files.directory, 'out.txt'),
    });
    expect([frames, readFileSync(note(third), 'utf8'), readFileSync(output.path, 'utf8')]).toEqual([
      ['one', 'two'],
      'first, second, third',
      'right',
    ]);
  });

  test('code that wakes after its time limit has failed the run deletes no file that a restart needs', async () => {
    const { store, node } = await newCluster({ shutdownSeconds: 0.1 });
    const noteOf = (run) => join(run.output.workDirectory, 'note');
    let hasWoken = false;
    const outliveLocalCopies = async (run) => {
      run.transaction.onRollback(() => (hasWoken = true));
      await until(() => !existsSync(noteOf(run)), 'the local copies to go');
    };
    const withLastStep = (define) =>
      job('late')
        .step('write', (step) =>
          step.tasklet((run) => {
            mkdirSync(run.output.workDirectory, { recursive: true });
            writeFileSync(noteOf(run), 'kept');
          }),
        )
        .step('use', define);
    const first = await node([withLastStep((step) => step.tasklet(outliveLocalCopies).timeLimit(0.2))]);
    const { id, exitDescription } = await first.run('late');
    expect(exitDescription).toContain('had not stopped');
    await until(() => hasWoken, 'the late commit to be refused');
    await first.close();
    expect(await store.keys('work/')).toHaveLength(1);

    const copyNote = (run) => addOutput(run, 'note', readFileSync(noteOf(run)));
    const second = await node([withLastStep((step) => step.tasklet(copyNote))]);
    expect(await outputsOf(second, (await second.restart(id)).id)).toEqual({ note: 'kept' });
  });

  test('processes that share a data folder get scratch space of their own, and a lone one always the same', async () => {
    const [store, dataDir] = [await newBucket(serverUrl), temporaryFolder()];
    const open = () => S3FileStore.open(store.url, store.connection, dataDir);
    const folderOf = (fileStore) => fileStore.forInstance('instance').directory;
    const together = await Promise.all([open(), open(), open()]);
    expect(new Set(together.map(folderOf)).size).toBe(3);
    await Promise.all(together.map((each) => each.onApplicationShutdown()));
    const alone = await open();
    expect(folderOf(alone)).toBe(together.map(folderOf).sort()[0]);
    await alone.onApplicationShutdown();
  });

  test('the clean-up removes orphans and idle multipart uploads, and nothing of anyone else', async () => {
    const { store, node } = await newCluster();
    const current = await node([
      job('keep', { files: { file: 'one' } }).step('none', (step) => step.tasklet(() => {})),
    ]);
    await current.run('keep', { files: { file: { name: 'kept', content: Buffer.from('kept') } } });
    const [kept, orphan] = [await store.keys('uploads/'), '0'.repeat(16)];
    for (const key of [`uploads/${orphan}/0`, `work/${orphan}/x`, 'uploads/theirs/0'])
      await store.bucket.write(key, 'x');
    const theirs = [`elsewhere/uploads/${orphan}/1`, 'some/prefix/backup.tar'];
    for (const Key of [`some/prefix/uploads/${orphan}/1`, ...theirs])
      await store.s3.createMultipartUpload({ Bucket: store.name, Key });

    await current.module.get(Housekeeper).sweep();
    expect([(await store.keys('uploads/')).length, (await store.unfinishedUploads()).length]).toEqual([3, 3]);
    await current.module.get(Housekeeper).sweep(Date.now() + 2 * HOUR);
    expect((await store.keys()).filter((key) => !key.startsWith('.'))).toEqual([...kept, 'uploads/theirs/0']);
    expect((await store.unfinishedUploads()).sort()).toEqual(theirs);
  });

  test('a run fails with the cause if its upload has changed in the bucket', async () => {
    const { store, node } = await newCluster();
    const builder = job('read', { files: { file: 'one' } }).step('none', (step) => step.tasklet(() => {}));
    const api = await node([builder], { role: 'api' });
    const { id } = await api.launcher.launch('read', {
      files: { file: { name: 'in.csv', content: Buffer.from('one') } },
    });
    await store.bucket.write((await store.keys('uploads/'))[0], 'two');
    const { status, exitDescription } = await (await node([builder])).operator.wait(id);
    expect([status, exitDescription]).toEqual([
      'FAILED',
      expect.stringContaining('in.csv has changed since it was uploaded'),
    ]);
  });

  test('a missing bucket or a wrong key stops the start', async () => {
    const { url, variables } = await newBucket(serverUrl);
    await expect(startApp({ ...variables, STORAGE_URL: 's3://no-such-bucket' })).rejects.toThrow(
      's3://no-such-bucket/.chunkwise: the bucket does not exist',
    );
    await expect(startApp({ ...variables, STORAGE_URL: url, AWS_SECRET_ACCESS_KEY: 'hunter2' })).rejects.toThrow(
      /^(?!.*hunter2).*the secret access key is wrong/,
    );
  });

  test('over REST, a large file goes through separate disks, and an outage gives 503 and then passes', async () => {
    const [store, relay] = [await newBucket(serverUrl), await startRelay(serverUrl)];
    afterFile(relay.close);
    const AWS_ENDPOINT_URL = `http://127.0.0.1:${relay.port}`;
    const shared = {
      ...store.variables,
      AWS_ENDPOINT_URL,
      STORAGE_URL: store.url,
      DATABASE_URL: await sqliteDatabases.create(),
    };
    const [api] = [await startApp({ ...shared, ROLE: 'api' }), await startApp({ ...shared, ROLE: 'worker' })];
    const content = `text\n${Array.from({ length: 600 }, () => `${randomBytes(10_000).toString('hex')}\n`).join('')}`;

    relay.onRequest = () => 'cut';
    const refused = await api.http
      .post('/jobs/convert-file/executions?to=csv')
      .attach('file', Buffer.from(csv(3)), 'a.csv');
    expect([refused.status, refused.body.detail]).toEqual([
      503,
      'The file store cannot be reached just now. Try again.',
    ]);

    // A launch that is stored must not be told to try again, which would load its file twice.
    relay.onRequest = (piece) => (/^HEAD \S+\/quarantine\//.test(piece.subarray(0, 200)) ? 'cut' : undefined);
    expect((await api.launch('convert-file', csv(3), { to: 'csv' })).status).toBe('COMPLETED');

    // The worker's first tries to fetch the upload fail too.
    let cuts = 0;
    relay.onRequest = (piece) => (/^GET \S+\/uploads\//.test(piece.subarray(0, 200)) && cuts++ < 7 ? 'cut' : undefined);
    const { id, status } = await api.launch('convert-file', content, { to: 'csv' });
    expect([status, cuts]).toEqual(['COMPLETED', 8]);
    const [{ name }] = await api.all(`/executions/${id}/files`);
    const downloaded = await (await fetch(`${api.url}/executions/${id}/files/${name}`)).text();
    expect(sha256(downloaded.replaceAll('\r', ''))).toBe(sha256(content));
    expect(existsSync(join(api.dataDir, 'scratch', 'copies'))).toBe(false);
    expect(await store.unfinishedUploads()).toEqual([]);
  });

  test("an undo waits out an outage while it fetches its launch's upload", async () => {
    const [store, relay] = [await newBucket(serverUrl), await startRelay(serverUrl)];
    afterFile(relay.close);
    const AWS_ENDPOINT_URL = `http://127.0.0.1:${relay.port}`;
    const DATABASE_URL = await sqliteDatabases.create();
    const shared = { ...store.variables, AWS_ENDPOINT_URL, STORAGE_URL: store.url, DATABASE_URL };
    const first = await startApp(shared);
    const launch = await first.launch('import-employees', employeesCsv(employeeRow(1), employeeRow(2)));
    await first.close();

    let cuts = 0;
    relay.onRequest = (piece) => (/^GET \S+\/uploads\//.test(piece.subarray(0, 200)) && cuts++ < 7 ? 'cut' : undefined);
    const undo = await followUpsOf(await startApp(shared)).undo(launch);
    expect([undo.totals, cuts]).toEqual([totals(2), 8]);
  });

  describe('a released data folder that is copied into the bucket', () => {
    const source = join(import.meta.dirname, '../stored-format/v1');
    const ids = JSON.parse(readFileSync(join(source, 'executions.json'), 'utf8'));
    let moved, fresh;

    beforeAll(async () => {
      const [store, DATA_DIR] = [await newBucket(serverUrl), temporaryFolder()];
      for (const path of filesBelow(source)) await sendFile(store.bucket, relative(source, path), path);
      cpSync(join(source, 'chunkwise.db'), join(DATA_DIR, 'chunkwise.db'));
      [moved, fresh] = [await startApp({ ...store.variables, STORAGE_URL: store.url, DATA_DIR }), await startApp()];
    });

    async function resultsOf(server, id) {
      const { status, totals } = await server.execution(id, 60);
      const download = async ({ name }) => [
        name,
        await (await fetch(`${server.url}/executions/${id}/files/${name}`)).text(),
      ];
      return { status, totals, files: await Promise.all((await server.all(`/executions/${id}/files`)).map(download)) };
    }

    test.each(Object.keys(ids))('%s ends as an unbroken run on a disk does', async (name) => {
      const { job: jobName, left, request } = LAUNCHES[name];
      const parameters = { skipLimit: 100 };
      const restart = () => moved.http.post(`/executions/${ids[name]}/restart`).send({ parameters }).expect(202);
      const results = await resultsOf(
        moved,
        ['FAILED', 'STOPPED'].includes(left) ? (await restart()).body.id : ids[name],
      );
      const again = await fresh.app
        .get(JobLauncher)
        .launch(jobName, { ...request, parameters: { ...request.parameters, ...parameters } });
      expect(results).toEqual({ ...(await resultsOf(fresh, again.id)), status: 'COMPLETED' });
    });
  });
});
