import type { StepRun } from '../../../core/run.js';
import type { Dialect } from '../../../database/dialect.js';
import type { Table } from '../../../database/table.js';
import { type Field, RESET_TO_DEFAULT } from './fields.js';
import { describeValues } from './refusals.js';

/** Applies to a field what the dialect knows about its column: which values it would change, and how to write them. */
export function withColumnRules(field: Field, table: Table, dialect: Dialect, run: Pick<StepRun, 'warn'>): Field {
  return withEncoding(withLossWarnings(field, table, dialect, run), dialect);
}

/**
 * Makes a field warn when its column rounds or cuts a value, which databases do in silence. A column gets one warning
 * for each kind of loss, with the first such value as the example.
 */
function withLossWarnings(field: Field, table: Table, dialect: Dialect, run: Pick<StepRun, 'warn'>): Field {
  const { column, get, getUncut } = field;
  const check = dialect.lossCheckOf?.(column);
  if (!check) {
    return field;
  }
  const reportedLosses = new Set<string>();
  const getAndCheck: Field['get'] = (item) => {
    const value = get(item);
    const loss = isValue(value) ? check(getUncut?.(item) ?? value) : undefined;
    if (loss !== undefined && !reportedLosses.has(loss)) {
      reportedLosses.add(loss);
      const example = describeValues([{ ...field, get: getUncut ?? get }], item);
      run.warn(
        `${table.name}, ${column.name}: ${example} ${loss}, because the column is ${column.type}. Other values may be changed in the same way.`,
      );
    }
    return value;
  };
  return { ...field, get: getAndCheck };
}

function withEncoding(field: Field, dialect: Dialect): Field {
  const { column, get } = field;
  const encode = dialect.encoderOf?.(column);
  if (!encode) {
    return field;
  }
  const getEncoded: Field['get'] = (item) => {
    const value = get(item);
    return isValue(value) ? encode(value) : value;
  };
  return { ...field, get: getEncoded };
}

function isValue(value: unknown): boolean {
  return value !== null && value !== undefined && value !== RESET_TO_DEFAULT;
}
