import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((path) => path.endsWith('.md'));

export const SOURCE_FILES = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `src/${name}`);

export const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8');

/** The TypeScript blocks of a page, each with the heading above it, and with a path if its first line names one. */
export function examplesOf(page: string) {
  const text = textOf(page);
  return [...text.matchAll(/^```ts\n(.*?)^```$/gms)].map(({ 1: code, index }) => ({
    heading: [...text.slice(0, index).matchAll(/^#+ (.*)$/gm)].at(-1)[1],
    code,
    path: /^\/\/ (src\/\S+)/.exec(code)?.[1].replace(/^/, `${page}/`),
  }));
}

/** The examples in doc comments that are whole modules, which is to say that they begin with an import. */
export function docCommentExamples() {
  return SOURCE_FILES.flatMap((file) =>
    [...textOf(file).matchAll(/^ \* ```ts\n( \* import .*?)^ \* ```$/gms)].map(([, comment]) => ({
      page: file,
      heading: '@example',
      code: comment.replace(/^ \* ?/gm, ''),
      path: undefined,
    })),
  );
}
