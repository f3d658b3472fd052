import { IsDecimal, IsNotEmpty, IsString, MaxLength } from 'class-validator';
import { InvalidRecordError } from '../../index.js';

/** The most decimal digits that a JavaScript number always keeps exactly. */
const MAX_EXACT_DIGITS = 15;

export class AttendanceRow {
  @IsString() @IsNotEmpty() @MaxLength(255) studentId!: string;
  @IsString() @IsNotEmpty() studentName!: string;
  @IsDecimal() days!: string;
  @IsDecimal() value!: string;
}

export function summarize(rows: readonly [AttendanceRow, ...AttendanceRow[]]) {
  const { studentId, studentName } = rows[0];
  return { studentId, studentName, days: sum(rows, 'days'), value: sum(rows, 'value') };
}

/** Adds in whole units of the last decimal place, so that 0.1 and 0.2 make 0.3. */
function sum(rows: readonly AttendanceRow[], field: 'days' | 'value'): number {
  const parts = rows.map((row) => row[field].split('.'));
  const places = parts.reduce((most, [, fraction = '']) => Math.max(most, fraction.length), 0);
  const units = parts.reduce(
    (total, [whole, fraction = '']) => total + BigInt(whole + fraction.padEnd(places, '0')),
    0n,
  );
  const significantDigits = String(units).replace(/^-|0+$/g, '').length;
  if (significantDigits <= MAX_EXACT_DIGITS) {
    return Number(`${units}e-${places}`);
  }
  throw new InvalidRecordError([{ field, message: 'the sum has more than 15 digits, and would be rounded' }]);
}
