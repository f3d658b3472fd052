import { afterEach, expect, test, vi } from 'vitest';
import { getterOf, setterOf } from '../../src/schema/accessors.js';

const NAMES = ['id', '2004', '', 'a"b\'c\\', ']; throw 1; //', 'name', 'item', '\n${x}'];

function roundTrip() {
  const item = {};
  NAMES.forEach((name, index) => setterOf(name)(item, index));
  expect(item).toEqual(Object.fromEntries(NAMES.map((name, index) => [name, index])));
  return NAMES.map((name) => getterOf(name)(item));
}

afterEach(() => vi.unstubAllGlobals());

test('any name is only a name', () => {
  expect(roundTrip()).toEqual([...NAMES.keys()]);
});

test('they work where code may not be compiled', () => {
  vi.stubGlobal('Function', function () {
    throw new EvalError('Code generation from strings disallowed for this context');
  });
  expect(roundTrip()).toEqual([...NAMES.keys()]);
});
