import { InvalidRecordError } from '../../../core/errors.js';
import { mapElements } from './array-text.js';
import type { PostgresColumn } from './column-types.js';

const PLAIN_DECIMAL = /^[+-]?(\d+|\d*\.\d+)$/;
/** A mark that no three digits follow, nor two and another mark, as in India, cannot separate thousands. */
const NOT_A_THOUSANDS_MARK = /[.,](?!\d{3}(?!\d)|\d\d[.,]\d)(?=\d)/g;

/**
 * Gives the function that writes an amount for a `money` column. PostgreSQL takes the decimal mark from `lc_monetary`
 * and ignores the other mark, so that 12.50 would become 1250. That setting cannot be pinned, because it also says how
 * many decimal places the stored numbers have.
 */
export function moneyEncoder(columnName: string, decimalMark: string): (value: unknown) => unknown {
  return (value) => {
    const text = typeof value === 'number' ? String(value) : value;
    if (typeof text !== 'string') {
      return value;
    }
    if (PLAIN_DECIMAL.test(text)) {
      return text.replace('.', decimalMark);
    }
    if (text.match(NOT_A_THOUSANDS_MARK)?.some((mark) => mark !== decimalMark)) {
      const message = `${JSON.stringify(text)} is not an amount like 1234.50, nor written as the database writes money`;
      throw new InvalidRecordError([{ field: columnName, message }]);
    }
    return text;
  };
}

/** Gives the function that turns a column's money, as the server prints it, into a plain decimal like -1234.50. */
export function moneyDecoderOf({ money, type }: PostgresColumn): ((value: unknown) => unknown) | undefined {
  if (!money) {
    return undefined;
  }
  const { scale } = money;
  const decode = (value: unknown) => {
    const text = String(value);
    const sign = /[-−(]/.test(text) ? '-' : '';
    const digits = text.replace(/\D/g, '');
    return scale === 0 ? sign + digits : `${sign}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  };
  return type.endsWith('[]') ? (array) => mapElements(array, decode) : decode;
}
