// Copies the built library to dist/commonjs, for Jest and other loaders that cannot require an ES module. Node itself
// matches `module-sync` in package.json and never loads the copy, so a process does not get each class twice.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, sep } from 'node:path';
import ts from 'typescript';

const SOURCE = 'dist';
const TARGET = 'dist/commonjs';
/** These are programs, which no entry point imports. */
const PROGRAMS = /^(cli\/|dashboard\/|demo\/|main\.)/;

function write(path, content) {
  mkdirSync(dirname(join(TARGET, path)), { recursive: true });
  writeFileSync(join(TARGET, path), content);
}

/** esbuild would be faster, but it renames decorated classes. */
function toCommonJs(path, source) {
  // A module keeps the address of its original, since the files that it looks for lie beside that.
  const original = posix.relative(posix.dirname(`${TARGET}/${path}`), `${SOURCE}/${path}`);
  const url = `new URL('${original}', require('node:url').pathToFileURL(__filename)).href`;
  const declaration = source.includes('import.meta.url') ? `const importMetaUrl = ${url};\n` : '';
  const text = declaration + source.replaceAll('import.meta.url', 'importMetaUrl');
  if (text.includes('import.meta')) {
    throw new Error(`${path} uses a part of import.meta other than url, which the CommonJS copy lacks.`);
  }
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ESNext, esModuleInterop: true };
  return ts.transpileModule(text, { fileName: path, compilerOptions }).outputText;
}

/** TypeScript can name an inferred type of the main entry point only if it has loaded that, so the others load it. */
function withMainTypes(path, declarations) {
  const isOtherEntryPoint = !path.includes('/') && path !== 'index.d.ts';
  return isOtherEntryPoint ? `import './index.js';\n${declarations}` : declarations;
}

rmSync(TARGET, { recursive: true, force: true });
const paths = readdirSync(SOURCE, { recursive: true })
  .map((path) => path.replaceAll(sep, '/'))
  .filter((path) => /\.(js|d\.ts)$/.test(path) && !PROGRAMS.test(path));
for (const path of paths) {
  const source = readFileSync(join(SOURCE, path), 'utf8');
  write(path, path.endsWith('.js') ? toCommonJs(path, source) : withMainTypes(path, source));
}
write('package.json', '{ "type": "commonjs" }\n');
