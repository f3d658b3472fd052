import type { Notation } from './convention.js';
import type { DateOrder } from './date-format.js';
import { readDate } from './dates.js';
import { isWhole, readNumber, type DecimalMark } from './numbers.js';

/** Semicolons separate cells mostly where the comma is the decimal mark, so they change what may be presumed. */
export function numberNotation(whole: boolean, delimiter: string | undefined): Notation<DecimalMark, string> {
  return {
    parameter: 'decimalSeparator',
    advice: 'Set decimalSeparator to "." or ","',
    rivals: ['.', ','],
    plain: '.',
    read: readNumber,
    fits: (value) => !whole || isWhole(value),
    presume(text) {
      const hasComma = /[,，]/.test(text);
      if (delimiter === ';') return whole && !hasComma ? ',' : undefined;
      return whole === hasComma ? '.' : undefined;
    },
    describe: (mark) => (mark === '.' ? 'a decimal point' : 'a decimal comma'),
    show: (value) => value,
  };
}

const ORDERS = {
  DMY: 'the day before the month',
  MDY: 'the month before the day',
  YMD: 'the year first',
  serial: "a spreadsheet's day numbers",
};

export const dateNotation: Notation<DateOrder, number> = {
  parameter: 'dateFormat',
  advice: 'Set dateFormat to dd/MM/yyyy or MM/dd/yyyy',
  rivals: ['DMY', 'MDY'],
  read: readDate,
  fits: () => true,
  // No country that writes dates with dots puts the month first.
  presume: (text) => (/^\d\d?\./.test(text) ? 'DMY' : undefined),
  describe: (order) => ORDERS[order],
  show: (time) => new Date(time).toISOString().slice(0, 10),
};
