import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { compile } from '../types/compile.js';
import { docCommentExamples, examplesOf, PAGES, ROOT, SOURCE_FILES, textOf } from './pages.js';

test('every TypeScript example compiles', () => {
  const inPages = PAGES.flatMap((page) => examplesOf(page).map((example) => ({ page, ...example })));
  const inComments = docCommentExamples();
  const examples = [...inPages, ...inComments];
  const errors = compile(
    examples.map(({ code }) => code),
    examples.map(({ path }) => path),
  );
  expect(inPages.length).toBeGreaterThan(25);
  expect(inComments.length).toBeGreaterThan(15);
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

test('the package holds every file that its pages link to', () => {
  const packed = ['README.md', ...JSON.parse(textOf('package.json')).files];
  const targets = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([\w./-]+)[)#]/g)].map(([, file]) => join(dirname(page), file)),
  );
  expect(targets).toContain('CONTRIBUTING.md');
  expect(targets.filter((target) => !packed.some((path) => `${target}/`.startsWith(`${path}/`)))).toEqual([]);
});

test('the troubleshooting page quotes real messages', () => {
  const source = SOURCE_FILES.map(textOf).join('\n');
  const messages = [...textOf('docs/troubleshooting.md').matchAll(/^\| `([^`]+)` +\|/gm)].map(([, message]) => message);
  expect(messages.length).toBeGreaterThan(15);
  expect(messages.filter((message) => !message.split('…').every((part) => source.includes(part)))).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

test('the deployment page has every setting', () => {
  const settings = [...textOf('.env.example').matchAll(/^#? ?([A-Z_]+)=/gm)].map(([, name]) => name);
  expect(settings.filter((name) => !textOf('docs/deployment.md').includes(`\`${name}\``))).toEqual([]);
});
