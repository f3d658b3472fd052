import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/databases.js';
import { startProcess } from '../support/process.js';
import { unnameableTypes } from '../types/nameable.js';

// A change to the files in api/ is a change to what is promised. `npm run api` writes them anew.

const ROOT = join(import.meta.dirname, '../..');
const ENTRY_POINTS = Object.values(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports)
  .filter((entry) => entry.default)
  .map(({ types }) => ({ name: /(\w+)\.d\.ts$/.exec(types)[1], path: join(ROOT, types) }));

function configOf({ name, path }, folder: string) {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: ['node'], skipLibCheck: true };
  return ExtractorConfig.prepare({
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: path,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions } },
      apiReport: {
        ...{ enabled: true, reportFileName: name, reportFolder: folder, reportTempFolder: folder },
        // Types that an export mentions, such as the builders', are promised too.
        includeForgottenExports: name !== 'jobs',
      },
    },
    configObjectFullPath: undefined,
    packageJsonFullPath: join(ROOT, 'package.json'),
  });
}

test('the exported types are those in api/, and each export has a doc comment', async () => {
  const folder = temporaryFolder();
  const configs = ENTRY_POINTS.map((entry) => configOf(entry, folder));
  const compilerState = CompilerState.create(configs[0], {
    additionalEntryPoints: ENTRY_POINTS.map(({ path }) => path),
  });
  for (const [index, { name }] of ENTRY_POINTS.entries()) {
    const messageCallback = (message) => void (message.handled = true);
    Extractor.invoke(configs[index], { compilerState, localBuild: true, messageCallback });
    const report = readFileSync(join(folder, `${name}.api.md`), 'utf8');
    expect.soft(report.match(/\(undocumented\)\nexport .*/g) ?? []).toEqual([]);
    const declarations = /```ts\n(.*)```/s.exec(report)[1].replace(/^ *\/\/.*\n/gm, '');
    await expect.soft(`${declarations.trim()}\n`).toMatchFileSnapshot(`../../api/${name}.txt`);
  }
});

test('a host that writes declarations can name every type that it can infer', () => {
  const paths = ENTRY_POINTS.map(({ path }) => path);
  expect(unnameableTypes(paths, join(ROOT, 'dist/'))).toEqual([]);
});

test('the routes are those in api/', async () => {
  const { http } = await startProcess();
  const { body } = await http.get('/docs-json').expect(200);
  await expect(`${JSON.stringify(body, null, 1)}\n`).toMatchFileSnapshot('../../api/openapi.json');
});

test('the commands and flags are those in api/', async () => {
  const help = (...command) =>
    execFileSync(process.execPath, [join(ROOT, 'dist/cli/main.js'), ...command, '--help'], { encoding: 'utf8' });
  const overview = help();
  const commands = [
    ...overview
      .split('Commands:')[1]
      .split('\n\n')[0]
      .matchAll(/^ {2}(?!help)([a-z]+)/gm),
  ].map(([, name]) => name);
  await expect([overview, ...commands.map((name) => help(name))].join('\n')).toMatchFileSnapshot('../../api/cli.txt');
});
