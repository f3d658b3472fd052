export type DecimalMark = '.' | ',';

/** Longer text and larger exponents are no numbers that anyone means, and would cost memory to spell out. */
const MAX_DIGITS = 1000;

function pattern(mark: DecimalMark): RegExp {
  const group = `[${mark === '.' ? ',' : '.'}'’ \u00a0\u202f\u2009]`;
  // Thousands, or the Indian lakhs and crores; one kind of mark throughout.
  const thousands = `[1-9]\\d{0,2}(?<a>${group})\\d{3}(?:\\k<a>\\d{3})*`;
  const lakhs = `[1-9]\\d?(?<b>${group})(?:\\d{2}\\k<b>)+\\d{3}`;
  return new RegExp(`^(?<whole>${thousands}|${lakhs}|\\d*)(?:[${mark}](?<part>\\d*))?(?:[eE](?<power>[+-]?\\d+))?$`);
}

const UNSIGNED = { '.': pattern('.'), ',': pattern(',') };

/**
 * The exact value of a number as people type it, as plain text like `-1234.50`; undefined if, with this decimal mark,
 * the text is no number. It never passes through a float.
 */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > MAX_DIGITS) return undefined;
  const { negative, digits } = splitSign(text);
  const { whole = '', part = '', power = '0' } = UNSIGNED[mark].exec(digits)?.groups ?? {};
  if ((whole === '' && part === '') || Math.abs(Number(power)) > MAX_DIGITS) return undefined;
  // Nobody writes thousands marks before an exponent, so 2.010E+03 has one reading.
  if (/\D/.test(whole) && /e/i.test(digits)) return undefined;
  return (negative ? '-' : '') + movePoint(whole.replace(/\D/g, ''), part, Number(power));
}

function splitSign(text: string): { negative: boolean; digits: string } {
  const bare = toHalfWidth(text)
    .replace(/ ?\p{Sc}[ \u00a0]?/u, '')
    .replace(/[−–]/g, '-')
    .trim();
  const negative = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(bare);
  // A currency sign between digits would join two numbers into one.
  if (/\d\s*\p{Sc}\s*[\d.,]/u.test(text)) return { negative: false, digits: '' };
  if (!negative) return { negative: false, digits: bare.replace(/^\+/, '') };
  return { negative: true, digits: (negative[1] ?? negative[2] ?? negative[3] ?? '').trim() };
}

/** Digits and punctuation as East Asian keyboards type them. */
export function toHalfWidth(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0));
}

function movePoint(whole: string, part: string, places: number): string {
  if (places !== 0) {
    const point = whole.length + places;
    const digits = '0'.repeat(Math.max(0, -point)) + (whole + part).padEnd(point, '0');
    whole = digits.slice(0, Math.max(0, point)).replace(/^0+/, '');
    part = digits.slice(Math.max(0, point));
  }
  return (whole || '0') + (part && `.${part}`);
}

/** For what `readNumber` returns. */
export function isWhole(exact: string): boolean {
  return !/\.\d*[1-9]/.test(exact);
}

/** The value of up to 15 plain digits, or -1. Most numbers in most files take this way. */
export function readDigits(text: string): number {
  if (text.length > 15) return -1;
  let value = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}
