import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { startWithTable } from '../model/harness.js';
import { prepare } from './replay.js';
import type { Scenario } from './scenario.js';

const read = (path: string) => readFileSync(join(import.meta.dirname, path), 'utf8');

/** By reason, then by scenario: what Chunkwise gives at a path in the outcomes, in the place of Spring Batch's value. */
const differences: Record<string, Record<string, object>> = JSON.parse(read('differences.json'));

const groups = readdirSync(join(import.meta.dirname, 'scenarios')).map((file) => {
  const scenarios: Scenario[] = JSON.parse(read(`scenarios/${file}`));
  const { outcomes } = JSON.parse(read(`outcomes/${file}`));
  return {
    file,
    cases: scenarios.map((each, index) => ({ ...prepare(each, `${file}-${index}`), name: each.name })),
    outcomes,
  };
});

/** Spring Batch's outcomes with the listed differences put in. A counter of 0 is left out, as it is there. */
function withDifferences(name: string, recorded: object[]) {
  const expected = structuredClone(recorded);
  for (const [path, value] of Object.values(differences).flatMap((byName) => Object.entries(byName[name] ?? {}))) {
    const keys = path.split('.');
    const last = keys.pop();
    const parent = keys.reduce((object, key) => object[key], expected);
    expect(value, `${path} is listed as a difference`).not.toEqual(parent[last] ?? 0);
    parent[last] = value === 0 ? undefined : value;
  }
  return expected;
}

let app;
beforeAll(async () => {
  app = await startWithTable(groups.flatMap(({ cases }) => cases.flatMap(({ jobs }) => jobs)));
});

describe.each(groups)('as Spring Batch: $file', ({ cases, outcomes }) => {
  test.each(cases)('$name', async ({ name, replay }) => {
    expect(await replay(app)).toEqual(withDifferences(name, outcomes[name]));
  });
});

test('each scenario has one recorded outcome, and each difference is about a scenario', () => {
  const names = groups.flatMap(({ cases }) => cases.map(({ name }) => name));
  expect([...new Set(names)]).toEqual(groups.flatMap(({ outcomes }) => Object.keys(outcomes)));
  expect(names).toEqual(expect.arrayContaining(Object.values(differences).flatMap(Object.keys)));
});

test('the manual gives the reason for each difference', () => {
  const manual = read('../../docs/coming-from-spring-batch.md');
  for (const reason of Object.keys(differences)) expect(manual).toContain(`\n### ${reason}\n`);
});
