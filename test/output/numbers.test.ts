import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_NUMBER_BYTES, writeNumber } from '../../src/core/utf8.js';

const EDGES = [0, 9, 10, 0.0001, 0.00009, 0.1 + 0.2, 1e9 - 1, 1e9, 1e9 - 0.0001, 1e9 + 0.5, 1e15 - 1, 1e15, 1e21, NaN];
const LONGEST = 0.0000012345678901234567;

test('a number is written to bytes as String spells it', () => {
  const decimals = fc
    .tuple(fc.maxSafeInteger(), fc.nat(15), fc.nat(6))
    .map(([digits, dropped, places]) => Math.trunc(digits / 10 ** dropped) / 10 ** places);
  const numbers = fc.sample(fc.oneof(fc.double(), fc.integer(), decimals), { seed: 1, numRuns: 20_000 });
  const bytes = Buffer.alloc(1 + MAX_NUMBER_BYTES);
  const misspelt = [...EDGES, LONGEST, Infinity, ...numbers]
    .flatMap((number) => [number, -number])
    .filter((number) => bytes.toString('latin1', 1, writeNumber(number, bytes, 1)) !== String(number));
  expect(misspelt).toEqual([]);
});
