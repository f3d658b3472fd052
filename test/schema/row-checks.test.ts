import * as v from 'class-validator';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileChecks } from '../../src/schema/class-validator/row-checks.js';

const custom = (name, validate, options?) => v.ValidateBy({ name, constraints: [2], validator: { validate } }, options);

const RULES = [
  v.IsString(),
  v.IsNotEmpty(),
  v.IsInt(),
  v.IsNumber(),
  v.IsNumber({ maxDecimalPlaces: 0 }),
  v.IsNumber({ allowNaN: true, allowInfinity: true }),
  v.IsBoolean(),
  v.IsDateString({ strict: true }),
  v.Min(1),
  v.Max(2),
  v.MaxLength(2),
  v.IsDecimal(),
  v.IsDecimal({ decimal_digits: '2' }),
  v.IsDefined(),
  v.IsOptional(),
  v.IsDate(),
  v.Allow(),
  v.IsIn([1, 'a']),
  v.IsInt({ each: true }),
  v.Min(2, { groups: ['other'] }),
  v.IsString({ validateIf: (row) => row.b === 1 }),
  v.ValidateIf((row) => row.b !== null),
  v.ValidateNested(),
  custom('min', (value) => value !== 2),
  custom('notAfterB', (value, { object }) => !(value > object.b)),
];

const value = fc.constantFrom(
  undefined,
  null,
  '',
  'a',
  'abc',
  '😀😀',
  '1.5',
  '.5',
  '2023-02-28T10:00Z',
  '2023-02-29',
  0,
  1,
  2,
  1.5,
  3,
  NaN,
  Infinity,
  true,
  2n,
  new Date(0),
  [],
  [1],
  ['a'],
  new Set([1]),
);

it('gives the verdict of class-validator for any rules and values', () => {
  const rules = fc.subarray(RULES, { minLength: 1, maxLength: 3 });
  const verdicts = { true: 0, false: 0 };
  const agree = (inherited, own, rows) => {
    class Parent {}
    class Row extends Parent {}
    inherited.forEach((rule) => rule(Parent.prototype, 'a'));
    own.forEach((rule) => rule(Row.prototype, 'a'));
    const passes = compileChecks(Row);
    for (const values of rows) {
      const row = Object.assign(new Row(), values);
      const verdict = v.validateSync(row).length === 0;
      verdicts[verdict]++;
      expect(passes(row)).toBe(verdict);
    }
  };
  const rows = fc.array(fc.record({ a: value, b: value }), { minLength: 25 });
  fc.assert(fc.property(rules, rules, rows, agree), { seed: 6, numRuns: 700 });
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(1000);
});

it('refuses asynchronous validators, which would never be awaited', () => {
  class Row {
    @custom('exists', async () => false) id: string;
  }
  expect(() => compileChecks(Row)(new Row())).toThrow('Row.id has an asynchronous validator');
});
