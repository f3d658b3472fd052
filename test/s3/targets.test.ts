import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { csvReader, csvWriter } from '../../src/files.js';
import { job } from '../../src/index.js';
import { downloadedFiles, s3Download, S3Targets, s3Upload } from '../../src/s3.js';
import { startJobs } from '../support/app.js';
import { sqliteDatabases } from '../support/databases.js';
import { newBucket } from '../support/s3.js';
import { describeWith } from '../support/servers.js';

test('a wrong target is refused by name, without its secret', () => {
  const secretAccessKey = 'hunter2';
  for (const target of [
    {},
    { url: 's3://abc', secretAccessKey },
    { url: 's3://abc', endpoint: 'http://me:hunter2@127.0.0.1' },
  ]) {
    expect(() => new S3Targets({ partner: target })).toThrow(/^S3 target "partner": (?!.*hunter2)/);
  }
});

describeWith('TEST_S3_URL', 'buckets as source and target', (serverUrl) => {
  const targetOf = ({ url, connection }) => ({ url, ...connection });
  async function contentsOf(store) {
    const keys = await store.keys();
    return Object.fromEntries(await Promise.all(keys.map(async (key) => [key, String(await store.bucket.read(key))])));
  }
  const report = (name) =>
    job(name).step('write', (step) => step.read(() => [{ n: 1 }]).write(() => csvWriter({ name: 'a b.csv' })));

  test('objects are fetched on one node, and converted and delivered on another', async () => {
    const [source, target, storage] = [
      await newBucket(serverUrl),
      await newBucket(serverUrl, 'in'),
      await newBucket(serverUrl),
    ];
    const objects = {
      'ü+1.csv': 'a,b\n1,2\n',
      'ü+1.csv.done': '',
      'early.csv': 'a,b\n',
      'sub/x.csv': 'a,b\n',
      'sub/x.csv.done': '',
    };
    for (const [key, content] of Object.entries(objects)) await source.bucket.write(key, content);
    let isFirstNode = true;
    const builder = job('forward')
      .step('fetch', (step) => step.tasklet(s3Download({ from: 'source', match: /\.csv$/, marker: '.done' })))
      .step('stop', (step) => step.tasklet(() => expect(isFirstNode).toBe(false)))
      .step('convert', (step) =>
        step
          .partitionByFile((run) => downloadedFiles(run, 'fetch'))
          .read(({ partition }) => csvReader(partition))
          .write(({ partition }) => csvWriter({ name: partition.name, delimiter: ';' })),
      )
      .step('send', (step) => step.tasklet(s3Upload({ to: 'target', marker: '.ok' })));
    const options = {
      s3Targets: { source: targetOf(source), target: { url: target.url } },
      ...{ storageUrl: storage.url, s3Connection: storage.connection, databaseUrl: await sqliteDatabases.create() },
    };
    const first = await startJobs([builder], options);
    const { id } = await first.run('forward');
    await first.close();
    await source.bucket.deleteAll('');
    isFirstNode = false;
    expect(await (await startJobs([builder], options)).restart(id)).toMatchObject({ status: 'COMPLETED' });
    expect(await contentsOf(target)).toEqual({
      'ü+1.csv': expect.stringMatching(/^a;b\r?\n1;2\r?\n$/),
      'ü+1.csv.ok': '',
    });
  });

  test('folders are taken on request, and a missing object is named', async () => {
    const source = await newBucket(serverUrl);
    await source.bucket.write('2026/01/x.csv', 'x');
    let seen;
    const jobs = [
      job('all')
        .step('fetch', (step) => step.tasklet(s3Download({ from: 'source', recursive: true })))
        .step('look', (step) =>
          step.tasklet((run) => {
            seen = downloadedFiles(run, 'fetch').map(({ name, path }) => [name, readFileSync(path, 'utf8')]);
          }),
        ),
      job('one').step('fetch', (step) => step.tasklet(s3Download({ from: 'source', match: 'x.csv' }))),
    ];
    const { run } = await startJobs(jobs, { s3Targets: { source: targetOf(source) } });
    await run('all');
    expect(seen).toEqual([['2026/01/x.csv', 'x']]);
    expect((await run('one')).exitDescription).toContain(`x.csv is not in ${source.url}/`);
  });

  test('a file that was collected between its delivery and the commit is not delivered again', async () => {
    const target = await newBucket(serverUrl);
    const collected = [];
    const builder = report('send').step('send', (step) =>
      step.tasklet(async (run) => {
        const result = await s3Upload({ to: 'target' })(run);
        const keys = await target.keys();
        collected.push(...keys);
        await target.bucket.deleteAll('');
        if (keys.length > 0) throw new Error('The commit is lost.');
        return result;
      }),
    );
    const { run, restart } = await startJobs([builder], { s3Targets: { target: targetOf(target) } });
    const { status, warnings } = await restart((await run('send')).id);
    expect([status, collected, warnings]).toEqual([
      'COMPLETED',
      ['a b.csv'],
      [expect.stringContaining('not sent again')],
    ]);
  });

  test('a target that fails does not hold up the others, and a restart sends only what is missing', async () => {
    const [good, late] = [await newBucket(serverUrl), await newBucket(serverUrl)];
    await late.s3.deleteBucket({ Bucket: late.name });
    const builder = report('send').step('send', (step) => step.tasklet(s3Upload({ to: ['late', 'good'] })));
    const { run, restart } = await startJobs([builder], { s3Targets: { good: targetOf(good), late: targetOf(late) } });
    const failed = await run('send');
    await late.s3.createBucket({ Bucket: late.name });
    expect(failed.exitDescription).toMatch(/S3 target "late": .*the bucket does not exist/);
    expect(await good.keys()).toEqual(['a b.csv']);
    await good.bucket.deleteAll('');
    expect((await restart(failed.id)).status).toBe('COMPLETED');
    expect([await good.keys(), await late.keys()]).toEqual([[], ['a b.csv']]);
  });
});
