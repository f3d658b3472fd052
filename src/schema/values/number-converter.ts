import { Convention, Unreadable } from './convention.js';
import type { Converter, ConverterSettings } from './converter-types.js';
import { numberNotation } from './notations.js';
import { isWhole, NOT_PLAIN_DIGITS, readDigits } from './numbers.js';

const PLAIN_WITH_POINT = /^-?\d{1,30}(?:\.\d{1,30})?$/;
const PLAIN_WITH_COMMA = /^-?\d{1,30}(?:,\d{1,30})?$/;
const PLAIN_WHOLE = /^-?\d{1,30}$/;

/** A JavaScript number keeps this many significant digits of any decimal. */
const MAX_EXACT_DIGITS = 15;
/** `toPrecision` takes no more. */
const MAX_PRECISION = 100;

/** Makes a value of each kind from the exact text that `readNumber` returns. */
const FROM_EXACT = {
  decimal: (exact: string) => exact,
  bigint: (exact: string) => {
    if (!exact.includes('.')) {
      return BigInt(exact);
    }
    return isWhole(exact) ? BigInt(exact.split('.')[0]!) : notWhole();
  },
  integer: (exact: string) => {
    if (!isWhole(exact)) {
      return notWhole();
    }
    // Adding 0 turns -0 into 0.
    return Number.isSafeInteger(Number(exact)) ? Number(exact) + 0 : tooLong();
  },
  number: (exact: string) => {
    const value = Number(exact);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) {
      return value;
    }
    // 6.02e23 is meant as a float; a long run of digits is an identifier or a sum, and would be changed.
    const significantDigits = exact.replace(/\D/g, '').replace(/0+$/, '');
    return Number.isFinite(value) && significantDigits.length <= MAX_EXACT_DIGITS ? value : tooLong();
  },
};

const notWhole = () => new Unreadable('is not a whole number');
const tooLong = () => new Unreadable('has more digits than a JavaScript number can hold exactly');

/** Makes the converter of a column of numbers. It refuses a number that the kind cannot hold exactly. */
export function numberConverter(kind: keyof typeof FROM_EXACT, settings: ConverterSettings): Converter {
  const { decimalMark, delimiter, warn } = settings;
  const isWholeNumber = kind === 'integer' || kind === 'bigint';
  const convention = new Convention(numberNotation(isWholeNumber, delimiter), decimalMark, warn);
  const toValue = FROM_EXACT[kind];
  const fromExact = (exact: string) => {
    const value = toValue(exact);
    if (kind === 'number' && typeof value === 'number' && isRounded(exact, value)) {
      warn('numbers with more digits than a float holds were rounded');
    }
    return value;
  };

  function convertFormatted(text: string): unknown {
    const { choice } = convention;
    if (choice === '.' && PLAIN_WITH_POINT.test(text)) {
      return fromExact(text);
    }
    if (choice === ',' && PLAIN_WITH_COMMA.test(text)) {
      return fromExact(text.replace(',', '.'));
    }
    // Negative and long whole numbers read the same under both conventions, so their column may never choose one.
    if (PLAIN_WHOLE.test(text)) {
      return fromExact(text);
    }
    const exact = convention.read(text);
    if (exact === undefined) {
      return isWholeNumber ? notWhole() : new Unreadable('is not a number');
    }
    if (exact instanceof Unreadable) {
      return exact;
    }
    if (/\p{Sc}/u.test(text)) {
      warn('currency signs were left out');
    }
    if (text.startsWith('(')) {
      warn('numbers in brackets were read as negative');
    }
    if (!decimalMark && hasThousandsMarks(text, exact)) {
      warn('thousands marks were left out. Set decimalSeparator if that is wrong');
    }
    if (isWholeNumber && /e/i.test(text)) {
      warn('has exponents, as when a spreadsheet has rounded long numbers');
    }
    return fromExact(exact);
  }

  return {
    convention,
    convert(text) {
      const value = readDigits(text);
      if (value === NOT_PLAIN_DIGITS) {
        return convertFormatted(text);
      }
      if (kind === 'decimal') {
        return text;
      }
      return kind === 'bigint' ? BigInt(value) : value;
    },
  };
}

/** Tells whether a float, written with as many digits as the text that it was read from, differs from that text. */
function isRounded(exact: string, value: number): boolean {
  if (exact.length <= MAX_EXACT_DIGITS + 1) {
    return false;
  }
  const digits = significantDigitsOf(exact);
  if (digits === significantDigitsOf(String(value))) {
    return false;
  }
  return digits.length > MAX_PRECISION || digits !== significantDigitsOf(value.toPrecision(digits.length));
}

function significantDigitsOf(text: string): string {
  return text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
}

function hasThousandsMarks(text: string, exact: string): boolean {
  const markCount = text.match(/\d[.,'’\s](?=\d)/g)?.length ?? 0;
  const decimalMarkCount = exact.includes('.') || /e/i.test(text) ? 1 : 0;
  return markCount > decimalMarkCount;
}
