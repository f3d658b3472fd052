import {
  decimalPlacesCheck,
  doublePrecisionCheck,
  fractionalSecondsCheck,
  type LossCheck,
  singlePrecisionCheck,
  timeOfDayCheck,
  trailingSpacesCheck,
} from '../../value-loss.js';
import { mapElements } from './array-text.js';
import type { PostgresColumn } from './column-types.js';

const DEFAULT_PLACES_OF_SECONDS = 6;
const MAX_NAME_BYTES = 63;
/** PostgreSQL refuses a longer text as a time or an interval. */
const MAX_TIME_LENGTH = 256;

/** The units of an interval from the largest down, each with a pattern for an amount of it that is not zero. */
const INTERVAL_UNITS = new Map([
  ['year', /[1-9]\d* *y/i],
  ['month', /[1-9]\d* *mon|^[+-]?\d+-0*[1-9]|^P[^T]*[1-9]\d*M|\.\d*[1-9]\d* *y/i],
  ['day', /[1-9]\d* *[dw]|[1-9]\d* +[+-]?\d+:|\.\d*[1-9]\d* *mon/i],
  ['hour', /[1-9]\d* *h|(?<![:\d])0*[1-9]\d*:|\.\d*[1-9]\d* *[dw]/i],
  ['minute', /[1-9]\d* *m(?:in|\b(?<!^P[^T]*))|(?<![:\d])\d+:0?[1-9]|T.*[1-9]\d*M|\.\d*[1-9]\d* *h/i],
  ['second', /[1-9]\d* *(?:s|ms|us|milli|micro)|:\d+:[0.]*[1-9]|\.\d*[1-9]\d* *min/i],
]);

/** Makes a check for the text of a date, a time or an interval that matches a pattern. */
function patternCheck(pattern: RegExp, loss: string): LossCheck {
  return (value) =>
    typeof value === 'string' && value.length <= MAX_TIME_LENGTH && pattern.test(value) ? loss : undefined;
}

function byteLengthCheck(length: number, loss: string, exception?: RegExp): LossCheck {
  return (value) =>
    typeof value === 'string' && Buffer.byteLength(value) > length && !exception?.test(value) ? loss : undefined;
}

function smallestUnitCheck(unit: string): LossCheck {
  const smallerUnits = [...INTERVAL_UNITS.values()].slice([...INTERVAL_UNITS.keys()].indexOf(unit) + 1);
  const pattern = new RegExp(smallerUnits.map(({ source }) => source).join('|'), 'i');
  return patternCheck(pattern, `is cut to whole ${unit}s`);
}

/** Patterns for types as `format_type` writes them. Each that matches adds a check, made from what it captures. */
const CHECKS_BY_TYPE: readonly (readonly [RegExp, (captured: string | undefined) => LossCheck])[] = [
  [/^numeric\(\d+,(-?\d+)\)$/, (scale) => decimalPlacesCheck(Number(scale))],
  [/^real$/, () => singlePrecisionCheck],
  [/^double precision$/, () => doublePrecisionCheck],
  [/^date$/, () => timeOfDayCheck],
  [
    /^(?:time|timestamp|interval(?:[a-z ]* second)?)(?:\((\d)\))?(?: with(?:out)? time zone)?$/,
    (places) => fractionalSecondsCheck(Number(places ?? DEFAULT_PLACES_OF_SECONDS)),
  ],
  [
    /^date$|^timestamp\b/,
    () =>
      patternCheck(
        /^\s*\d\d?[-./]\d\d?[-./]\d/,
        "is read with its day and month in the order of the server's DateStyle",
      ),
  ],
  [/^time\b/, () => patternCheck(/^\s*\d+-\d+-\d/, 'loses its date')],
  [/^time.* without time zone$/, () => patternCheck(/:[\d.]+ ?[+-][0:]*[1-9]/, 'loses its offset from UTC')],
  [/^interval .*?(year|month|day|hour|minute)$/, (unit) => smallestUnitCheck(unit!)],
  [/^character varying\((\d+)\)$/, (length) => trailingSpacesCheck(Number(length))],
  [/^name$/, () => byteLengthCheck(MAX_NAME_BYTES, `is cut to ${MAX_NAME_BYTES} bytes`)],
  [/^"char"$/, () => byteLengthCheck(1, 'is cut to its first byte', /^\\[0-3][0-7]{2}$/)],
];

/** Gives the check for what PostgreSQL rounds or cuts in a column, or in the elements of an array. */
export function lossCheckOf({ type, money }: PostgresColumn): LossCheck | undefined {
  const elementType = type.replace(/\[\]$/, '');
  const checks = CHECKS_BY_TYPE.flatMap(([pattern, createCheck]) => {
    const match = pattern.exec(elementType);
    return match ? [createCheck(match[1])] : [];
  });
  if (money) {
    checks.push(decimalPlacesCheck(money.scale));
  }
  if (checks.length === 0) {
    return undefined;
  }
  const check = checks.reduce((first, second) => (value) => first(value) ?? second(value));
  return type === elementType ? check : elementsCheck(check);
}

function elementsCheck(check: LossCheck): LossCheck {
  return (array) => {
    let loss: string | undefined;
    mapElements(array, (element) => {
      loss ??= check(element);
      return element;
    });
    return loss && `has an element that ${loss}`;
  };
}
