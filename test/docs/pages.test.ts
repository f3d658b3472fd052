import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../types/compile.js';
import { examplesOf, PAGES, ROOT, textOf } from './pages.js';

test('every TypeScript example compiles', () => {
  const examples = PAGES.flatMap((page) => examplesOf(page).map((example) => ({ page, ...example })));
  const errors = compile(examples.map(({ code }) => code));
  expect(examples.length).toBeGreaterThan(25);
  expect(
    examples.flatMap(({ page, heading }, at) => errors[at].map((error) => `${page}, ${heading}: ${error}`)),
  ).toEqual([]);
});

test('every link leads to a file, and to a heading in it', () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [
      ...textOf(page)
        .replace(/```.*?```/gs, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

test('the deployment page has every setting', () => {
  const settings = [...textOf('.env.example').matchAll(/^#? ?([A-Z_]+)=/gm)].map(([, name]) => name);
  expect(settings.filter((name) => !textOf('docs/deployment.md').includes(`\`${name}\``))).toEqual([]);
});
