import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../support/databases.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const OURS = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.devDependencies });
const HOST = ['@nestjs/common', '@nestjs/core', '@nestjs/typeorm', 'reflect-metadata', 'rxjs', 'typeorm'];
const AT_ONCE = [...HOST, '@nestjs/swagger', 'class-transformer', 'class-validator', 'croner', 'iconv-lite'];

/** Which of the packages that package.json names the code loads, as ES modules or as CommonJS. */
async function loadedBy(code: string) {
  const script = `${code}
    const session = new (await import('node:inspector')).Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url));
    session.post('Debugger.enable');`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script]);
  return OURS.filter((name) => stdout.includes(`/node_modules/${name}/`)).sort();
}

it.concurrent('loads no driver, file library or telemetry with the entry points', async () => {
  const imports = ['', '/files', '/sql', '/http', '/mongo', '/s3', '/sftp', '/kafka', '/rabbitmq', '/testing'].map(
    (path) => `await import('chunkwise${path}');`,
  );
  expect(await loadedBy(imports.join(''))).toEqual([...AT_ONCE].sort());
});

it.concurrent('adds only the SQLite driver to run a job with the routes mounted', async () => {
  const loaded = await loadedBy(`
    const { Module } = await import('@nestjs/common');
    const { NestFactory } = await import('@nestjs/core');
    const { BatchJob, BatchModule, job, JobLauncher, JobOperator } = await import('chunkwise');
    const { csvReader, jsonWriter } = await import('chunkwise/files');
    class Copy {
      define = () => job('copy', { files: { file: 'one' } }).step('copy', (step) =>
        step.read(({ files }) => csvReader(files.file)).write(() => jsonWriter({ name: 'copy.json' })));
    }
    BatchJob()(Copy);
    const imports = [BatchModule.forRoot({ dataDir: ${JSON.stringify(temporaryFolder())} })];
    class Host {}
    Module({ imports, providers: [Copy] })(Host);
    const app = await NestFactory.createApplicationContext(Host, { logger: false, abortOnError: false });
    const { id } = await app.get(JobLauncher).launch('copy', { files: { file: { name: 'a.csv', content: 'id,name\\n1,Ada\\n' } } });
    if ((await app.get(JobOperator).wait(id)).status !== 'COMPLETED') process.exit(1);
    await app.close();`);
  expect(loaded).toEqual([...AT_ONCE, 'better-sqlite3'].sort());
});

it.concurrent('starts the command line without Nest', async () => {
  expect(await loadedBy("await import('./dist/cli/program.js');")).toEqual(['commander']);
});

it.concurrent('exports the module of every shipped job', async () => {
  const [exported, { shippedJobs }] = await Promise.all([
    import('../../src/jobs.js'),
    import('../../src/jobs/shipped-jobs.js'),
  ]);
  const modules = shippedJobs().map((each) => each.module ?? each);
  expect(Object.values(exported)).toEqual(expect.arrayContaining(modules));
});

it.concurrent.each(['files', 'sql', 'http', 'mongo', 's3', 'sftp'])(
  'loads chunkwise/%s before anything else',
  async (name) => {
    expect(AT_ONCE).toEqual(expect.arrayContaining(await loadedBy(`await import('chunkwise/${name}');`)));
  },
);
