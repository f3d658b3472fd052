import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT } from './project.js';

const PRODUCTS = 50_000;
/** The types of chunkwise/mongo are those of mongoose, which this host lacks. */
const ENTRY_POINTS = ['', '/files', '/sql', '/http', '/jobs', '/s3', '/sftp', '/kafka', '/rabbitmq', '/testing'];

/** What `nest new` depends on, and how it compiles. */
const MANIFEST = {
  private: true,
  dependencies: {
    ...Object.fromEntries(
      ['common', 'core', 'platform-express', 'testing'].map((name) => [`@nestjs/${name}`, '^12.0.1']),
    ),
    ...{ 'reflect-metadata': '^0.2.2', rxjs: '^7.8.1', '@types/node': '^24.0.0', typescript: '^6.0.2' },
  },
};
const COMPILER_OPTIONS = {
  ...{ module: 'nodenext', target: 'ES2023', types: ['node'], rootDir: 'src', outDir: 'dist', declaration: true },
  ...{ isolatedModules: true, emitDecoratorMetadata: true, experimentalDecorators: true },
  ...{ strict: true, strictPropertyInitialization: false },
};

/** A new Nest application whose entity, service, job and set-up are the docs' own text. */
export async function checkHosted(project, tarball) {
  project.write('package.json', MANIFEST);
  await project.install(tarball, '@nestjs/typeorm', 'typeorm', 'class-validator');
  project.write('tsconfig.json', { compilerOptions: COMPILER_OPTIONS, include: ['src'] });
  project.write(
    'src/entry-points.ts',
    ENTRY_POINTS.map((path, at) => `export * as at${at} from 'chunkwise${path}';`).join('\n'),
  );
  cpSync(join(CHECKOUT, 'test/packed/host'), join(project.root, 'src'), { recursive: true });
  for (const page of ['library', 'testing']) {
    const text = readFileSync(join(CHECKOUT, `docs/${page}.md`), 'utf8');
    for (const [, path, code] of text.matchAll(/^```ts\n\/\/ (src\/\S+)\n(.*?)^```/gms)) project.write(path, code);
  }

  await checkMongoDeclarations(project);
  cpSync(join(CHECKOUT, 'test/packed/commonjs-copy.cjs'), join(project.root, 'commonjs-copy.cjs'));
  await project.run(['node', 'commonjs-copy.cjs']);
  for (const type of ['commonjs', 'module']) {
    project.write('package.json', { ...MANIFEST, type });
    // Without skipLibCheck. What other packages' declarations get wrong is not ours to mend.
    const { stdout } = await project.attempt(['node_modules/.bin/tsc']);
    assert.deepEqual(stdout.match(/^(src\/|node_modules\/chunkwise\/|error|tsconfig).*/gm), null);
    const variables = { DATA_DIR: `data-${type}`, DATABASE_URL: 'sqlite:shop.db' };
    await project.run(['rm', '-rf', 'data', 'shop.db', 'shop.db-wal', 'shop.db-shm']);
    await project.serving(['dist/main.js'], async (url) => {
      await checkOwnWritesBesideJob(`${url}/api`);
      await checkGlobals(`${url}/api`);
      const { paths } = await (await fetch(`${url}/docs-json`)).json();
      assert.ok(paths['/api/batch/jobs/import-products/executions'].post.requestBody.required);
    });

    project.write('more.csv', 'sku,netCents\nmore,100\n');
    const run = ['node_modules/.bin/chunkwise', 'run', 'import-products', '-f', 'more.csv', '-m'];
    assert.match(await project.run([...run, 'dist/products.module.js'], variables), /1 records?: 1 written/);
    if (type === 'module')
      assert.match((await project.attempt([...run, 'dist/app.module.js'], variables)).stderr, /imports BatchModule/);
    else
      await project.run(['node', '--test', 'dist/entry-points.js', 'dist/squares.test.js', 'dist/contracts.test.js']);
  }
}

/** With `skipLibCheck`, which does without mongoose. */
async function checkMongoDeclarations(project) {
  cpSync(join(CHECKOUT, 'test/packed/inferred-mongo.ts'), join(project.root, 'mongo/inferred.ts'));
  const compilerOptions = { ...COMPILER_OPTIONS, rootDir: '.', types: [], skipLibCheck: true };
  project.write('mongo/tsconfig.json', { compilerOptions });
  await project.run(['node_modules/.bin/tsc', '-p', 'mongo']);
}

async function call(url, body, headers = {}) {
  const json = body && !(body instanceof FormData);
  const response = await fetch(url, {
    method: body ? 'POST' : 'GET',
    headers: { ...headers, ...(json && { 'Content-Type': 'application/json' }) },
    body: json ? JSON.stringify(body) : body,
  });
  return { status: response.status, body: await response.json() };
}

async function checkOwnWritesBesideJob(api) {
  const form = new FormData();
  const rows = Array.from({ length: PRODUCTS }, (_, index) => `p${index},100\n`);
  form.append('file', new Blob(['sku,netCents\n', ...rows, 'p0,100\nbad,free\n']), 'products.csv');
  const { status, body } = await call(`${api}/batch/jobs/import-products/executions`, form);
  assert.equal(status, 202);

  let [execution, notes] = [body, 0];
  for (; !execution.endedAt; notes += 2) {
    const answers = await Promise.all(['keep', 'undo', 'keep'].map((text) => call(`${api}/notes`, { text })));
    assert.deepEqual(
      answers.map(({ status }) => status),
      [201, 500, 201],
    );
    execution = (await call(`${api}/batch/executions/${execution.id}`)).body;
  }
  assert.ok(notes > 2, 'The host wrote while the job ran.');
  assert.deepEqual(execution.totals, { records: PRODUCTS + 2, written: PRODUCTS, filtered: 0, rejected: 2 });
  assert.deepEqual((await call(`${api}/notes`)).body, { data: [{ notes, products: PRODUCTS, cents: PRODUCTS * 120 }] });
}

/** The host's pipe, filter and body parser hold for its routes, and not for ours. */
async function checkGlobals(api) {
  assert.deepEqual(await call(`${api}/notes`, { text: 'a', more: 1 }), {
    status: 400,
    body: { hostError: 'Bad Request Exception' },
  });
  assert.deepEqual(await call(`${api}/notes`, { text: 'a'.repeat(200_000) }), {
    status: 413,
    body: { hostError: 'request entity too large' },
  });
  const refused = await call(`${api}/batch/jobs/import-employees/executions`, { parameters: {} });
  assert.deepEqual([refused.status, Object.keys(refused.body)], [400, ['type', 'title', 'status', 'detail']]);
  assert.match(refused.body.detail, /The file "file" is missing/);
}
