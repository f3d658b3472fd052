import { dirname, join } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '../..');

/**
 * Compiles modules that exist only in memory, with the project's settings, and returns the errors of each. Modules that
 * are given `paths` can import one another.
 */
export function compile(sources: string[], paths: (string | undefined)[] = []): string[][] {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  options.paths = { chunkwise: [join(root, 'src/index.ts')], 'chunkwise/*': [join(root, 'src/*.ts')] };
  const pathOf = (index: number) => join(import.meta.dirname, paths[index] ?? `case-${index}.ts`);
  const files = new Map(sources.map((source, index) => [pathOf(index), source]));
  if (files.size < sources.length) throw new Error('Two modules have the same path.');
  const folders = new Set([...files.keys()].map(dirname));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.directoryExists = (path) => folders.has(path) || ts.sys.directoryExists(path);
  const program = ts.createProgram([...files.keys()], options, host);
  return [...files.keys()].map((path) => {
    const file = program.getSourceFile(path);
    const diagnostics = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    return diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  });
}
