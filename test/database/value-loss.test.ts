import { expect, test } from 'vitest';
import {
  decimalPlacesCheck,
  doublePrecisionCheck,
  fractionalSecondsCheck,
  singlePrecisionCheck,
  timeOfDayCheck,
  trailingSpacesCheck,
} from '../../src/database/value-loss.js';

test.each([
  {
    column: 'two decimal places',
    check: decimalPlacesCheck(2),
    kept: ['1', '-1.25', '1.2500', '125e-2', '1.255e1', '0.000', 'NaN', NaN, 1.1, 1e21, 7n],
    changed: ['0.0049', '-1.251', '1e-3', ' 1.255 ', 0.1 + 0.2, 1e-7],
  },
  { column: 'hundreds', check: decimalPlacesCheck(-2), kept: ['1200', 0, '1e2'], changed: ['1250', 1, 7n] },
  {
    column: 'single precision',
    check: singlePrecisionCheck,
    kept: [0.1, '0.1', 16777216, 3.4028235e38, 1e-45, 2097152.2, NaN, 'Infinity', 0],
    changed: [16777217, 0.123456789012, '1234567.89', 1.2345e-44],
  },
  {
    column: 'double precision',
    check: doublePrecisionCheck,
    kept: [0.1 + 0.2, '0.30000000000000004', '0.10000000000000001', '1e300', 2n ** 64n],
    changed: [9007199254740993n, '0.12345678901234567890123'],
  },
  {
    column: 'whole seconds',
    check: fractionalSecondsCheck(0),
    kept: ['10:00:00', '2026-01-31T10:00:00.000Z', '31.01.2026 10:00', new Date(1000)],
    changed: ['10:00:00.5', '2026-01-31 10:00:00.000001+01', new Date(1001)],
  },
  {
    column: 'days',
    check: timeOfDayCheck,
    kept: ['2026-01-31', '2026-01-31T00:00:00.000Z', '2026-01-31 00:00+01', '0044-03-15 BC', new Date(2026, 0, 31)],
    changed: ['2026-01-31T10:00', '2026-01-31 00:00:00.001', new Date(1)],
  },
  {
    column: 'three characters',
    check: trailingSpacesCheck(3),
    kept: ['ab ', '😀😀 ', 'abcd '],
    changed: ['abc ', 'a    '],
  },
])('a column of $column changes only the values that it cannot hold', ({ check, kept, changed }) => {
  expect([...kept, ...changed].filter((value) => check(value) !== undefined)).toEqual(changed);
});
