export type DecimalMark = '.' | ',';

/** Longer text and larger exponents are not numbers that anyone means, and would cost memory to spell out. */
const MAX_DIGITS = 1000;
/** Every whole number of this many digits is a safe integer. */
const MAX_SAFE_DIGITS = 15;
const DIGIT_ZERO = 48;
/** The distance from a full-width character to its ASCII form. */
const FULL_WIDTH_OFFSET = 0xfee0;

/** What `readDigits` returns for a text that it does not read. */
export const NOT_PLAIN_DIGITS = -1;

function unsignedNumberPattern(mark: DecimalMark): RegExp {
  const group = `[${mark === '.' ? ',' : '.'}'’ \u00a0\u202f\u2009]`;
  // Digits are grouped in thousands, or in the Indian lakhs and crores, with one kind of mark throughout.
  const thousands = `[1-9]\\d{0,2}(?<a>${group})\\d{3}(?:\\k<a>\\d{3})*`;
  const lakhs = `[1-9]\\d?(?<b>${group})(?:\\d{2}\\k<b>)+\\d{3}`;
  return new RegExp(`^(?<whole>${thousands}|${lakhs}|\\d*)(?:[${mark}](?<part>\\d*))?(?:[eE](?<power>[+-]?\\d+))?$`);
}

const UNSIGNED = { '.': unsignedNumberPattern('.'), ',': unsignedNumberPattern(',') };

/**
 * Returns the exact value of a number as people type it, as plain text like `-1234.50`, or undefined if the text is
 * not a number with this decimal mark. The value never passes through a float.
 */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > MAX_DIGITS) {
    return undefined;
  }
  const { isNegative, digits } = splitSign(text);
  const { whole = '', part = '', power = '0' } = UNSIGNED[mark].exec(digits)?.groups ?? {};
  if ((whole === '' && part === '') || Math.abs(Number(power)) > MAX_DIGITS) {
    return undefined;
  }
  // Nobody writes thousands marks before an exponent, so 2.010E+03 has one reading.
  if (/\D/.test(whole) && /e/i.test(digits)) {
    return undefined;
  }
  return (isNegative ? '-' : '') + movePoint(whole.replace(/\D/g, ''), part, Number(power));
}

/** Removes the currency sign and the sign, which may be a minus on either side or brackets around the number. */
function splitSign(text: string): { isNegative: boolean; digits: string } {
  const bare = toHalfWidth(text)
    .replace(/ ?\p{Sc}[ \u00a0]?/u, '')
    .replace(/[−–]/g, '-')
    .trim();
  const negativeMatch = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(bare);
  // A currency sign between digits would join two numbers into one.
  if (/\d\s*\p{Sc}\s*[\d.,]/u.test(text)) {
    return { isNegative: false, digits: '' };
  }
  if (!negativeMatch) {
    return { isNegative: false, digits: bare.replace(/^\+/, '') };
  }
  return { isNegative: true, digits: (negativeMatch[1] ?? negativeMatch[2] ?? negativeMatch[3] ?? '').trim() };
}

/** Turns the full-width digits and punctuation that East Asian keyboards type into ASCII. */
export function toHalfWidth(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET));
}

/** Joins the digits before and after the decimal point, with the point moved `places` to the right. */
function movePoint(whole: string, part: string, places: number): string {
  if (places !== 0) {
    const point = whole.length + places;
    const digits = '0'.repeat(Math.max(0, -point)) + (whole + part).padEnd(point, '0');
    whole = digits.slice(0, Math.max(0, point)).replace(/^0+/, '');
    part = digits.slice(Math.max(0, point));
  }
  const integerPart = whole || '0';
  return part ? `${integerPart}.${part}` : integerPart;
}

/** Tells whether a text that `readNumber` returned is a whole number. */
export function isWhole(exact: string): boolean {
  return !/\.\d*[1-9]/.test(exact);
}

/** Reads a short text that has only digits. This is the fast path, which most numbers in most files take. */
export function readDigits(text: string): number {
  if (text.length > MAX_SAFE_DIGITS) {
    return NOT_PLAIN_DIGITS;
  }
  let value = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - DIGIT_ZERO;
    if (digit < 0 || digit > 9) {
      return NOT_PLAIN_DIGITS;
    }
    value = value * 10 + digit;
  }
  return value;
}
