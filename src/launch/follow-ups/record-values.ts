import { createHash } from 'node:crypto';
import { isPlainObject } from '../../core/json.js';
import type { Origin } from '../../core/reader.js';
import { hasFormulaGuard } from '../../schema/values/csv-quoting.js';
import { endsInAddedColumn } from '../operator/rejects-csv.js';

const FINGERPRINT_LENGTH = 32;
/** `JSON.parse` could make one number of two that have so many digits. */
const LONG_NUMBER = /[\d.]{16}/;

/** What a record holds, in the same form whether it came as a row of a table or as JSON. */
export interface RecordValues {
  /** The values that are not empty, with the names of their columns. */
  readonly cells: readonly (readonly [name: string, value: string])[];
  /** The text in the column that a download of rejects adds. */
  readonly error: string | undefined;
}

/** Takes a record apart. One that has no columns, such as an element of XML, is split at its punctuation. */
export function valuesOf({ row, raw = '' }: Origin, hasOwnErrorColumn = false): RecordValues {
  if (row) {
    const cells = row.cells.map((cell, index) => [row.columns[index] ?? '', unguarded(cell)] as const);
    const errorIndex = endsInAddedColumn(row.columns, hasOwnErrorColumn) ? row.columns.length - 1 : -1;
    return {
      cells: cells.filter(([, value], index) => value !== '' && index !== errorIndex),
      error: cells[errorIndex]?.[1],
    };
  }
  const members = parseObject(raw);
  if (!members) {
    const words = raw.split(/[\s<>",;|]+/).filter((word) => word !== '');
    return { cells: words.map((word) => ['', word]), error: undefined };
  }
  const entries = Object.entries(members).filter(([, value]) => value !== null && value !== '');
  const cells = entries.map(
    ([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)] as const,
  );
  return { cells, error: undefined };
}

/**
 * A hash that two records share only if they have the same values in the same columns.
 * @param hasOwnErrorColumn The launch's file has a column named as the one that a download adds.
 */
export function fingerprintOf(stepName: string, origin: Origin, hasOwnErrorColumn: boolean): string {
  const { row, raw = '' } = origin;
  const { cells } = valuesOf(origin, hasOwnErrorColumn);
  const isExact = row !== undefined || (parseObject(raw) !== undefined && !LONG_NUMBER.test(raw));
  const content = isExact ? [...cells].sort(([a], [b]) => Number(a > b) - Number(a < b)) : raw;
  const text = JSON.stringify([stepName, content]);
  return createHash('sha256').update(text).digest('hex').slice(0, FINGERPRINT_LENGTH);
}

function unguarded(cell: string): string {
  return hasFormulaGuard(cell) ? cell.slice(1) : cell;
}

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isPlainObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
