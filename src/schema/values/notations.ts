import type { Notation } from './convention.js';
import type { DateOrder } from './date-format.js';
import { readDate } from './dates.js';
import { isWhole, readNumber, type DecimalMark } from './numbers.js';

/**
 * The two ways of writing numbers. Semicolons separate cells mostly where the comma is the decimal mark, so the file's
 * delimiter changes what may be assumed.
 */
export function numberNotation(isWholeNumber: boolean, delimiter: string | undefined): Notation<DecimalMark, string> {
  return {
    parameter: 'decimalSeparator',
    advice: 'Set decimalSeparator to "." or ","',
    alternatives: ['.', ','],
    usualChoice: '.',
    read: readNumber,
    fitsColumn: (value) => !isWholeNumber || isWhole(value),
    assume(text) {
      const hasComma = /[,，]/.test(text);
      if (delimiter === ';') {
        return isWholeNumber && !hasComma ? ',' : undefined;
      }
      // 1,234 in a column of whole numbers is a thousand and more, and 1.234 in another column is a fraction.
      return isWholeNumber === hasComma ? '.' : undefined;
    },
    describe: (mark) => (mark === '.' ? 'a decimal point' : 'a decimal comma'),
    format: (value) => value,
  };
}

const ORDER_DESCRIPTIONS = {
  DMY: 'the day before the month',
  MDY: 'the month before the day',
  YMD: 'the year first',
  serial: "a spreadsheet's day numbers",
};

/** The two ways of writing dates that can be confused. Values are milliseconds since 1970. */
export const dateNotation: Notation<DateOrder, number> = {
  parameter: 'dateFormat',
  advice: 'Set dateFormat to dd/MM/yyyy or MM/dd/yyyy',
  alternatives: ['DMY', 'MDY'],
  read: readDate,
  fitsColumn: () => true,
  // No country that writes dates with dots puts the month first.
  assume: (text) => (/^\d\d?\./.test(text) ? 'DMY' : undefined),
  describe: (order) => ORDER_DESCRIPTIONS[order],
  format: (time) => new Date(time).toISOString().slice(0, 10),
};
