import { isDateString } from 'class-validator';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readDate } from '../../src/schema/values/dates.js';
import { isPlainIsoDate, readPlainIsoDate } from '../../src/schema/values/iso-dates.js';

const twoDigits = (max) => fc.nat(max).map((number) => String(number).padStart(2, '0'));
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
const optional = (part) => fc.option(part, { nil: '', freq: 3 });

const year = fc.constantFrom('0000', '0099', '0999', '1000', '1900', '1969', '2000', '2023', '2024', '9999');
const seconds = joined(':', twoDigits(61), optional(fc.stringMatching(/^\.\d{0,10}$/)));
const zone = fc.oneof(fc.constant('Z'), joined(fc.constantFrom('+', '-'), twoDigits(16), ':', twoDigits(61)));
const time = joined('T', twoDigits(25), ':', twoDigits(61), optional(seconds), optional(zone));
const nearlyIsoDate = joined(year, '-', twoDigits(13), '-', twoDigits(32), optional(time));

it('reads a plain ISO date as the reader of all dates does, and as class-validator allows', () => {
  const samples = fc.sample(nearlyIsoDate, { seed: 1, numRuns: 10_000, unbiased: true });
  const plain = samples.filter(isPlainIsoDate);
  expect(plain.length).toBeGreaterThan(3000);
  expect(plain.filter((text) => readPlainIsoDate(text) !== readDate(text, 'DMY'))).toEqual([]);
  expect(plain.filter((text) => !isDateString(text, { strict: true, strictSeparator: true }))).toEqual([]);
});
