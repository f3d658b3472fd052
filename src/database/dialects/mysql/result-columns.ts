import type { FieldPacket } from 'mysql2';
import { parseColumn, type QueryResult, type ResultColumn, toWholeNumber } from '../../reading.js';
import { withoutAlias } from './syntax.js';

/** The protocol's codes of column types. */
const TYPE = {
  float: 4,
  double: 5,
  timestamp: 7,
  bigint: 8,
  date: 10,
  datetime: 12,
  bit: 16,
  json: 245,
  decimal: 246,
  geometry: 255,
};
/** The codes of the types that hold text or bytes. */
const STRING_TYPES = [249, 250, 251, 252, 253, 254];
const ENUM_OR_SET_FLAGS = 256 | 2048;
/** A float with this many decimal places, or more, has no fixed number of them. */
const FREE_DECIMALS = 31;
/** The server prints a FLOAT with this many digits, and it takes up to nine to tell two apart. */
const PRINTED_FLOAT_DIGITS = 6;
const MAX_FLOAT_DIGITS = 9;
/** The type of a sum is this much wider than that of its terms. */
const DIGITS_ADDED_BY_SUM = 22;
/** The longest key, in characters, for which the server's sort buffers are raised. */
const MAX_SORT_LENGTH = 16_384;

/** The zones in which the text of a result's timestamps is to be understood. */
export interface ResultZones {
  /** As the driver's `timezone` option has it. */
  readonly datetime: string;
  readonly timestamp: string;
  /** The session's zone may put its clocks back, so that the text of a TIMESTAMP does not tell its order. */
  readonly canRepeatTimes: boolean;
}

/** A column, with what decides how a later query for it is run. */
export interface MysqlColumn extends ResultColumn {
  /** The driver's usual way to read it loses something. */
  readonly needsBinaryProtocol?: boolean;
  readonly isTimestamp?: boolean;
}

/** Describes a column, but for how it sorts. */
export function columnOf(field: FieldPacket): MysqlColumn {
  const { columnType } = field;
  const name = withoutAlias(field.name);
  const needsBinaryProtocol = isFreeFloat(field) || columnType === TYPE.geometry;
  return { name, needsBinaryProtocol, isTimestamp: columnType === TYPE.timestamp };
}

function isFreeFloat({ columnType, decimals }: FieldPacket): boolean {
  return columnType === TYPE.float && decimals >= FREE_DECIMALS;
}

function isFixedFloat({ columnType, decimals }: FieldPacket): boolean {
  return (columnType === TYPE.float || columnType === TYPE.double) && decimals < FREE_DECIMALS;
}

/** SUM() makes a DECIMAL of integers, which the other databases keep as integers. It belongs to no table. */
function isSumOfWholeNumbers({ decimals, orgTable, columnLength = 0 }: FieldPacket): boolean {
  return decimals === 0 && orgTable === '' && columnLength > DIGITS_ADDED_BY_SUM;
}

/** Finishes the values of the rows, in place, and describes their columns. */
export function toQueryResult(fields: readonly FieldPacket[], rows: unknown[][], zones: ResultZones): QueryResult {
  for (const [index, field] of fields.entries()) {
    if (field.columnType === TYPE.bigint) {
      parseColumn(rows, index, toWholeNumber);
    }
    if (isFreeFloat(field)) {
      parseColumn(rows, index, (value) => shortestFloat(Number(value)));
    }
    if (isFixedFloat(field)) {
      // The binary protocol gives the stored float, which is only near to the decimal that the column stands for.
      parseColumn(rows, index, (value) => Number(Number(value).toFixed(field.decimals)));
    }
  }
  const columns = fields.map((field) => ({ ...columnOf(field), ...describeColumnType(field, zones) }));
  return { columns, rows };
}

/** Gives the shortest decimal that stands for the same float of four bytes: 0.1, not 0.10000000149011612. */
function shortestFloat(value: number): number {
  const float = Math.fround(value);
  for (let digits = PRINTED_FLOAT_DIGITS; digits <= MAX_FLOAT_DIGITS; digits++) {
    const candidate = Number(float.toPrecision(digits));
    if (Math.fround(candidate) === float) {
      return candidate;
    }
  }
  return value;
}

/** Says how a column of this type must be sorted, compared and handed to TypeORM. */
function describeColumnType(field: FieldPacket, zones: ResultZones): Omit<ResultColumn, 'name'> {
  const { columnType = 0, flags, decimals } = field;
  if (Number(flags) & ENUM_OR_SET_FLAGS || columnType === TYPE.bit) {
    return { sortBy: (column) => `CAST(${column} AS UNSIGNED)` };
  }
  if (STRING_TYPES.includes(columnType)) {
    return { sortLength: MAX_SORT_LENGTH };
  }
  switch (columnType) {
    case TYPE.float:
      return { sortBy: (column) => `(${column} + 0e0)` };
    case TYPE.json:
    case TYPE.geometry:
      return { sortBy: (column) => `CAST(${column} AS BINARY)`, sortLength: MAX_SORT_LENGTH };
    case TYPE.bigint:
      return { toDriverValue: String };
    case TYPE.decimal:
      return {
        bind: (value) => ['CAST(', { value }, ` AS DECIMAL(65, ${decimals}))`],
        toItemValue: isSumOfWholeNumbers(field) ? (value) => toWholeNumber(value as string) : undefined,
      };
    case TYPE.date:
      return { isNull };
    case TYPE.datetime:
      return { isNull, toDriverValue: (value) => toDate(value, zones.datetime) };
    case TYPE.timestamp:
      return {
        isNull,
        toDriverValue: (value) => toDate(value, zones.timestamp),
        sortBy: zones.canRepeatTimes ? (column) => `UNIX_TIMESTAMP(${column})` : undefined,
      };
    default:
      return {};
  }
}

/** IS NULL also finds the zero date, in a column that takes no nulls. */
function isNull(column: string): string {
  return `${column} <=> NULL`;
}

function toDate(text: unknown, zone: string): Date {
  return new Date(String(text).replace(' ', 'T') + (zone === 'local' ? '' : zone));
}
