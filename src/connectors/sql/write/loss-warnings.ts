import type { StepRun } from '../../../core/run.js';
import type { Dialect } from '../../../database/dialect.js';
import type { Table } from '../../../database/table.js';
import type { Field } from './fields.js';
import { describeValues } from './refusals.js';

/**
 * Makes a field warn when its column rounds or cuts a value, which databases do in silence. A column gets one warning
 * for each kind of loss, with the first such value as the example.
 */
export function withLossWarnings(field: Field, table: Table, dialect: Dialect, run: Pick<StepRun, 'warn'>): Field {
  const { column, get } = field;
  const check = dialect.lossCheckOf?.(column);
  if (!check) {
    return field;
  }
  const reportedLosses = new Set<string>();
  const getAndCheck: Field['get'] = (item) => {
    const value = get(item);
    const loss = value === null || value === undefined ? undefined : check(value);
    if (loss !== undefined && !reportedLosses.has(loss)) {
      reportedLosses.add(loss);
      const example = describeValues([field], item);
      run.warn(
        `${table.name}, ${column.name}: ${example} ${loss}, because the column is ${column.type}. Other values may be changed in the same way.`,
      );
    }
    return value;
  };
  return { ...field, get: getAndCheck };
}
