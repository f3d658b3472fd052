import { InvalidRecordError } from '../../../core/errors.js';
import { hasNullElement, mapElements } from './array-text.js';
import type { PostgresColumn } from './column-types.js';
import { moneyEncoder } from './money.js';

type Encoder = (value: unknown) => unknown;

const TIMESTAMP_WITHOUT_ZONE = /^(\d{4,}-\d\d-\d\d)([T ]\d\d?:\d\d(?::\d\d(?:\.\d*)?)?)?( BC)?$/;
const TIME_WITHOUT_ZONE = /^\d\d?:\d\d(?::\d\d(?:\.\d*)?)?$/;
const BOUND_OF_RANGE = /\d[^",\])]*/g;

/** Gives the function that writes a column's values so that they mean the same under any settings of the server. */
export function encoderOf(column: PostgresColumn): Encoder | undefined {
  const encodeElement = elementEncoderOf(column);
  if (!column.type.endsWith('[]')) {
    return encodeElement;
  }
  if (!encodeElement && !column.readsNullAsText) {
    return undefined;
  }
  return (array) => {
    if (column.readsNullAsText && hasNullElement(array)) {
      const message = 'has a null element, which the database would read as text. Turn its setting array_nulls on';
      throw new InvalidRecordError([{ field: column.name, message }]);
    }
    return encodeElement ? mapElements(array, encodeElement) : array;
  };
}

function elementEncoderOf({ name, type, money }: PostgresColumn): Encoder | undefined {
  if (money) {
    return moneyEncoder(name, money.decimalMark);
  }
  if (/^timestamp(\(\d\))? with time zone/.test(type)) {
    return (value) => (typeof value === 'string' ? inUtcByDefault(value) : value);
  }
  if (/^time(\(\d\))? with time zone/.test(type)) {
    return (value) => (typeof value === 'string' && TIME_WITHOUT_ZONE.test(value) ? `${value}+00` : value);
  }
  if (/^tstz(multi)?range(\[\])?$/.test(type)) {
    return (value) => (typeof value === 'string' ? value.replace(BOUND_OF_RANGE, inUtcByDefault) : value);
  }
  return undefined;
}

/**
 * Marks a timestamp without a zone as UTC. To pin `TimeZone` instead would also change what the table's defaults and
 * triggers make of `now()`.
 */
function inUtcByDefault(text: string): string {
  const match = text.endsWith('Z') ? null : TIMESTAMP_WITHOUT_ZONE.exec(text);
  if (!match) {
    return text;
  }
  const [, day, time = ' 00:00', era = ''] = match;
  return `${day}${time}+00${era}`;
}
