import { afterEach, expect, test, vi } from 'vitest';
import { parseRecord } from '../../src/connectors/files/formats/json/exact-json.js';
import { XmlRecordParser } from '../../src/connectors/files/formats/xml/xml-record.js';
import { getterOf, setterOf } from '../../src/schema/records/accessors.js';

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

test('none is compiled for a record that has names of its own', () => {
  const compile = vi.fn(Function);
  vi.stubGlobal('Function', compile);
  expect(parseRecord('{"id":12345678901234567890}', String)).toEqual({ id: '12345678901234567890' });
  expect(new XmlRecordParser(new Set()).parse('<r><a>x</a><_x0032_004>y</_x0032_004></r>')[2004]).toBe('y');
  expect(compile).not.toHaveBeenCalled();
});
