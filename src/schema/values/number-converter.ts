import { Convention, Unreadable } from './convention.js';
import type { Converter, ConverterSettings } from './converters.js';
import { numberNotation } from './notations.js';
import { isWhole, readDigits } from './numbers.js';

const PLAIN_DECIMAL = { '.': /^-?\d{1,30}(?:\.\d{1,30})?$/, ',': /^-?\d{1,30}(?:,\d{1,30})?$/ };

const FROM_EXACT = {
  decimal: (exact: string) => exact,
  bigint: (exact: string) => (isWhole(exact) ? BigInt(exact.split('.')[0]!) : notWhole()),
  integer: (exact: string) => {
    if (!isWhole(exact)) return notWhole();
    return Number.isSafeInteger(Number(exact)) ? Number(exact) + 0 : tooLong();
  },
  number: (exact: string) => {
    const value = Number(exact);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    // 6.02e23 is meant as a float; a long run of digits is an identifier or a sum, and would be changed.
    return Number.isFinite(value) && exact.replace(/\D/g, '').replace(/0+$/, '').length <= 15 ? value : tooLong();
  },
};

const notWhole = () => new Unreadable('is not a whole number');
const tooLong = () => new Unreadable('has more digits than a JavaScript number can hold exactly');

export function numberConverter(kind: keyof typeof FROM_EXACT, settings: ConverterSettings): Converter {
  const { decimalMark, delimiter, warn } = settings;
  const whole = kind === 'integer' || kind === 'bigint';
  const convention = new Convention(numberNotation(whole, delimiter), decimalMark, warn);
  const fromExact = FROM_EXACT[kind];
  const isFloat = kind === 'integer' || kind === 'number';

  function convertAny(text: string): unknown {
    const { choice } = convention;
    if ((choice === '.' || choice === ',') && PLAIN_DECIMAL[choice].test(text)) {
      return fromExact(choice === ',' ? text.replace(',', '.') : text);
    }
    const exact = convention.read(text);
    if (exact === undefined) return whole ? notWhole() : new Unreadable('is not a number');
    if (exact instanceof Unreadable) return exact;
    if (/\p{Sc}/u.test(text)) warn('currency signs were left out');
    if (text.startsWith('(')) warn('numbers in brackets were read as negative');
    if (!decimalMark && hasGroups(text, exact)) {
      warn('thousands marks were left out. Set decimalSeparator if that is wrong');
    }
    if (whole && /e/i.test(text)) warn('has exponents, as when a spreadsheet has rounded long numbers');
    return fromExact(exact);
  }

  return {
    convention,
    convert(text) {
      const value = readDigits(text);
      return value < 0 ? convertAny(text) : isFloat ? value : fromExact(text);
    },
  };
}

function hasGroups(text: string, exact: string): boolean {
  const marks = text.match(/\d[.,'’\s](?=\d)/g)?.length ?? 0;
  return marks > (exact.includes('.') || /e/i.test(text) ? 1 : 0);
}
