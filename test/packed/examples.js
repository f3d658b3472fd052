import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { cpSync, openAsBlob, readFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import pg from 'pg';
import { CHECKOUT, manifestIn } from './project.js';

const { TEST_NODE_LTS, TEST_POSTGRES_URL } = process.env;
const LEFT_BY_A_RUN = /^(node_modules|dist|data|shop\.db.*|package-lock\.json|pnpm-lock\.yaml)$/;
/** What `nest new` of Nest 12 takes in place of the newest. */
const PINNED_BY_NEST_12 = { typescript: '^6.0.2', '@types/node': '^24.0.0' };

/** The oldest supported versions, on the Node that runs the tests. */
export async function checkOldest(project, tarball) {
  copyExample(project, 'nest-11-express');
  await project.install(tarball);
  await checkExpressExample(project, []);
  // The example finds the types through `typesVersions`. These settings find them through `exports`.
  await project.run(['node_modules/.bin/tsc', '--noEmit', '--module', 'node16']);
}

/** The same application after an upgrade of everything, set up as `nest new` of Nest 12 does for CommonJS. */
export async function checkUpgraded(project, tarball) {
  copyExample(project, 'nest-11-express');
  useLtsWithoutCompiler(project);
  const manifest = manifestIn(project.root);
  for (const packages of [manifest.dependencies, manifest.devDependencies]) {
    for (const name of Object.keys(packages)) packages[name] = PINNED_BY_NEST_12[name] ?? 'latest';
  }
  project.write('package.json', { ...manifest, allowScripts: { '@scarf/scarf': false } });
  const tsconfig = JSON.parse(readFileSync(join(project.root, 'tsconfig.json')));
  Object.assign(tsconfig.compilerOptions, { module: 'nodenext', isolatedModules: true });
  project.write('tsconfig.json', tsconfig);

  await project.run(['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', tarball]);
  await checkExpressExample(project, ['--experimental-vm-modules']);
}

/** The newest versions on Fastify, installed by pnpm. */
export async function checkFastify(project, tarball) {
  copyExample(project, 'nest-12-fastify');
  useLtsWithoutCompiler(project);
  Object.assign(project.env, { SHOP_TOKEN: 'secret' });
  await project.run(['npx', '--yes', '--prefer-offline', 'pnpm@12', 'add', '--strict-peer-dependencies', tarball]);
  await project.run(['node_modules/.bin/tsc']);

  await project.serving(['dist/main.js'], async (url) => {
    const headers = { Authorization: 'Bearer secret' };
    assert.equal((await fetch(`${url}/batch/jobs`)).status, 401);
    await checkImport(url, headers);
    const products = await fetch(`${url}/products`, { headers: { ...headers, 'X-Version': '1' } });
    assert.deepEqual(await products.json(), [
      { sku: 'kettle', netCents: 2500 },
      { sku: 'teapot', netCents: 1800 },
    ]);
  });
}

function copyExample(project, name) {
  const filter = (path) => !LEFT_BY_A_RUN.test(basename(path));
  cpSync(join(CHECKOUT, 'examples', name), project.root, { recursive: true, filter });
  project.env.PORT = '0';
}

/** Install scripts run there, and one that tried to compile would fail. */
function useLtsWithoutCompiler(project) {
  Object.assign(project.env, {
    PATH: dirname(TEST_NODE_LTS) + delimiter + project.env.PATH,
    CC: 'false',
    CXX: 'false',
  });
}

async function checkExpressExample(project, jestFlags) {
  cpSync(join(CHECKOUT, 'test/packed/formats.spec.ts'), join(project.root, 'src/formats.spec.ts'));
  const { exports } = manifestIn(CHECKOUT);
  const entryPoints = Object.keys(exports).filter((path) => exports[path].types);
  const reexports = entryPoints.map((path, at) => `export * as at${at} from 'chunkwise${path.slice(1)}';`);
  project.write('src/entry-points.ts', reexports.join('\n'));
  await project.run(['node_modules/.bin/tsc']);

  await withDatabase(async (databaseUrl) => {
    project.env.DATABASE_URL = databaseUrl;
    await project.run(['node', ...jestFlags, 'node_modules/jest/bin/jest.js', '--runInBand', '--no-cache']);
    await project.serving(['dist/main.js'], (url) => checkImport(url));
  });
}

async function checkImport(url, headers = {}) {
  const body = new FormData();
  body.append('file', await openAsBlob(join(CHECKOUT, 'examples/products.csv')), 'products.csv');
  const launch = await fetch(`${url}/batch/jobs/import-products/executions`, { method: 'POST', headers, body });
  assert.equal(launch.status, 202, await launch.text());

  const events = await (await fetch(`${url}${launch.headers.get('Location')}/events`, { headers })).text();
  const { status, totals } = JSON.parse(events.split('data: ').at(-1));
  assert.deepEqual([status, totals], ['COMPLETED', { records: 4, written: 2, filtered: 0, rejected: 2 }]);
  assert.match(await (await fetch(`${url}/batch`)).text(), /^<!doctype html>/i);
}

async function withDatabase(work) {
  const name = `chunkwise_test_${randomBytes(6).toString('hex')}`;
  const server = new pg.Client(TEST_POSTGRES_URL);
  await server.connect();
  try {
    await server.query(`CREATE DATABASE ${name}`);
    await work(Object.assign(new URL(TEST_POSTGRES_URL), { pathname: `/${name}` }).href);
  } finally {
    await server.query(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`).finally(() => server.end());
  }
}
