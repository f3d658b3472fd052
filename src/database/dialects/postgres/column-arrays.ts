import { createAsciiTable, writePlainText } from '../../../core/utf8.js';
import type { Rows } from '../../rows.js';
import type { PostgresColumn } from './column-types.js';
import { MAX_BYTES_PER_CHARACTER, toText } from './copy-text.js';

/*
 * Many rows go into one statement as an array of text for each column, which the statement unnests and casts. Unlike a
 * parameter for each value, that costs the server nothing to parse or plan. Unlike a temporary table, it needs no right,
 * and leaves nothing in the catalog or the session.
 */

const TEXT_TYPE_ID = 25;
const INT32_BYTES = 4;
const NULL_LENGTH = -1;
const ESTIMATED_BYTES_PER_VALUE = 24;
const NO_CHARACTERS = createAsciiTable('');

/** Whether the rows mean the same as text as they do as parameters. The driver sends bytes in a type's binary form. */
export function canSendAsArrays({ columns, values }: Rows): boolean {
  const needsParameter = (value: unknown, index: number) =>
    value === undefined || (ArrayBuffer.isView(value) && columns[index % columns.length]!.kind !== 'binary');
  return columns.every(({ castType }: PostgresColumn) => castType !== undefined) && !values.some(needsParameter);
}

/**
 * Builds a FROM item named `given` over the parameters from `toColumnArrays`. Its text columns are `c0`, `c1` and so on,
 * and `place` numbers the rows from 1. The subqueries hide the number of rows, for which the planner would compile the
 * statement or scan whole tables.
 */
export function unnestClause({ columns }: Rows): string {
  const arrays = columns.map((_, index) => `(SELECT $${index + 1}::text[])`);
  const names = columns.map((_, index) => `c${index}`);
  return `unnest(${arrays.join(', ')}) WITH ORDINALITY given(${names.join(', ')}, place)`;
}

/** Encodes each column in the binary form of `text[]`, which needs no escapes. `undefined` becomes null. */
export function toColumnArrays(rows: Rows): Buffer[] {
  return rows.columns.map((_, column) => encodeColumn(rows, column));
}

function encodeColumn({ columns, count, values }: Rows, column: number): Buffer {
  // One dimension, that may hold nulls, of text, with so many elements, counted from 1.
  const header = [1, 1, TEXT_TYPE_ID, count, 1];
  let bytes = Buffer.allocUnsafe(header.length * INT32_BYTES + count * ESTIMATED_BYTES_PER_VALUE);
  let size = 0;
  for (const field of header) {
    size = bytes.writeInt32BE(field, size);
  }
  for (let index = column; index < values.length; index += columns.length) {
    const value = values[index];
    const text = value === null || value === undefined ? undefined : toText(value);
    const start = size + INT32_BYTES;
    const neededBytes = start + (text?.length ?? 0) * MAX_BYTES_PER_CHARACTER;
    if (neededBytes > bytes.length) {
      bytes = Buffer.concat([bytes.subarray(0, size)], neededBytes + bytes.length);
    }
    const end = text === undefined ? start : writeText(text, bytes, start);
    bytes.writeInt32BE(text === undefined ? NULL_LENGTH : end - start, size);
    size = end;
  }
  return bytes.subarray(0, size);
}

function writeText(text: string, bytes: Buffer, start: number): number {
  const end = writePlainText(text, bytes, start, NO_CHARACTERS);
  return end >= 0 ? end : start + bytes.write(text, start);
}
