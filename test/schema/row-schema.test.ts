import { expect, it } from 'vitest';
import { findHeader } from '../../src/connectors/files/table/find-header.js';
import { ValidationFailure } from '../../src/schema/row-schema.js';
import { rowMapper } from '../../src/schema/rows/row-mapper.js';

/** Like a parsing library, it returns a new object in place of the draft. */
const validate = (draft) =>
  draft.amount > 0
    ? { ...draft, code: draft.code.toUpperCase() }
    : new ValidationFailure([{ field: 'amount', message: 'must be positive' }]);

const schema = {
  name: 'Payment',
  fields: [
    { name: 'code', columnName: 'Reference', kind: 'string', optional: false },
    { name: 'amount', kind: 'number', optional: false },
  ],
  create: () => ({}),
  compileValidator: () => validate,
  validateIncomplete: () => [],
};

it('finds the header by a schema that is not made from a class', () => {
  const rows = [
    ['Bank', 'North'],
    ['Amount', 'Reference'],
    ['1,5', 'a'],
  ];
  expect(findHeader(rows)).toBe(0);
  expect(findHeader(rows, schema)).toBe(1);
});

it('converts and validates rows by a schema that is not made from a class', () => {
  const source = { name: 'payments.csv', columns: ['Amount', 'Reference'], warn: () => {} };
  const mapper = rowMapper(schema, { decimalSeparator: ',' }, source);
  expect(mapper.map(['1,5', 'a'])).toStrictEqual({ code: 'A', amount: 1.5 });
  expect(mapper.map(['-2', 'b']).error.errors).toEqual([{ field: 'amount', message: 'must be positive' }]);
  expect(mapper.map(['x', 'c']).error.errors).toEqual([{ field: 'amount', message: '"x" is not a number' }]);
});
