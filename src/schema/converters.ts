import { Convention, Unreadable } from './convention.js';
import type { DateOrder } from './date-format.js';
import { hasShortYear, hasTime } from './dates.js';
import type { Field, ScalarKind } from './fields.js';
import { dateNotation, numberNotation } from './notations.js';
import { readDigits, type DecimalMark } from './numbers.js';

/** Turns the text of a cell, trimmed and not empty, into a value or an `Unreadable`. */
export interface Converter {
  readonly convert: (text: string) => unknown;
  readonly convention?: Convention;
}

export interface ConverterSettings {
  readonly decimalMark?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly delimiter?: string;
  /** Takes a remark about the column. */
  readonly warn: (message: string) => void;
}

const TRUE = 'true t yes y 1 1.0 on x ja j wahr waar oui vrai si sí sì sim verdadero verdadeiro vero'.split(' ');
const FALSE = 'false f no n 0 0.0 off nein nee falsch onwaar non faux não falso'.split(' ');
const BOOLEANS = new Map([...TRUE.map((word) => [word, true] as const), ...FALSE.map((w) => [w, false] as const)]);
const PLAIN_DECIMAL = { '.': /^-?\d{1,30}(?:\.\d{1,30})?$/, ',': /^-?\d{1,30}(?:,\d{1,30})?$/ };
const ISO_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

/** Undefined for a field that takes the text as it is. */
export function converterFor(field: Field, settings: ConverterSettings): Converter | undefined {
  if (field.rules.some(({ name, each }) => !each && (name === 'isDateString' || name === 'isIso8601'))) {
    return dateConverter(settings, toIsoText);
  }
  if (field.kind !== 'array') return scalarConverter(field.kind, settings);
  return listConverter(scalarConverter(field.elementKind ?? 'other', settings));
}

function scalarConverter(kind: ScalarKind, settings: ConverterSettings): Converter | undefined {
  if (kind === 'string' || kind === 'other') return undefined;
  if (kind === 'date') return dateConverter(settings, (time) => new Date(time));
  if (kind !== 'boolean') return numberConverter(kind, settings);
  return { convert: (text) => BOOLEANS.get(text.toLowerCase()) ?? new Unreadable('is not true or false, yes or no') };
}

const FROM_EXACT = {
  decimal: (exact: string) => exact,
  bigint: (exact: string) => (isWhole(exact) ? BigInt(exact.split('.')[0]!) : notWhole()),
  integer(exact: string) {
    if (!isWhole(exact)) return notWhole();
    return Number.isSafeInteger(Number(exact)) ? Number(exact) + 0 : tooLong();
  },
  number(exact: string) {
    const value = Number(exact);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    // 6.02e23 is meant as a float; a long run of digits is an identifier or a sum, and would be changed.
    return Number.isFinite(value) && exact.replace(/\D/g, '').replace(/0+$/, '').length <= 15 ? value : tooLong();
  },
};

const isWhole = (exact: string) => !/\.\d*[1-9]/.test(exact);
const notWhole = () => new Unreadable('is not a whole number');
const tooLong = () => new Unreadable('has more digits than a JavaScript number can hold exactly');

function numberConverter(kind: keyof typeof FROM_EXACT, settings: ConverterSettings): Converter {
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
    if (/\d[\s'’]\d/.test(text) || (/[.,]/.test(text) && text.split(/[.,]/).length > exact.split('.').length)) {
      if (!decimalMark && !/[.,]0*$/.test(text) && !/e/i.test(text)) {
        warn('thousands marks were left out. Set decimalSeparator if that is wrong');
      }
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

function dateConverter(settings: ConverterSettings, finish: (time: number, text: string) => unknown): Converter {
  const convention = new Convention(dateNotation, settings.dateOrder, settings.warn);
  // A column's dates repeat, and reading one costs far more than looking it up.
  const known = new Map<string, number>();
  return {
    convention,
    convert(text) {
      let time = known.get(text) ?? readIsoTime(text);
      if (time === undefined) {
        const read = convention.read(text) ?? notADate(text);
        if (read instanceof Unreadable) return read;
        if (hasShortYear(text) && settings.dateOrder !== 'serial') {
          settings.warn('two-digit years were read as 1950 to 2049. Set dateFormat if the year comes first');
        }
        // A longer text can be a slice that keeps its whole block of the file in memory.
        if (text.length <= 12 && known.size < 20_000) known.set(text, read);
        time = read;
      }
      return finish(time, text);
    },
  };
}

/** `Date.parse` rolls 30 February over and takes a time without a zone as local, so it gets neither. */
function readIsoTime(text: string): number | undefined {
  if (!ISO_DATE.test(text) || text.slice(8, 10) > '28' || (text.length > 10 && !text.endsWith('Z'))) return undefined;
  const time = Date.parse(text);
  return Number.isNaN(time) ? undefined : time;
}

function notADate(text: string): Unreadable {
  const hint = /^\d{5}([.,]\d+)?$/.test(text) ? ". If it is a spreadsheet's day number, set dateFormat to serial" : '';
  return new Unreadable(`is not a date${hint}`);
}

/** ISO text is kept as it is, with its zone and its microseconds. */
function toIsoText(time: number, text: string): string {
  if (ISO_DATE.test(text)) return text;
  if (ISO_DATE.test(text.replace(' ', 'T'))) return text.replace(' ', 'T');
  const iso = new Date(time).toISOString();
  return hasTime(text) || time % 86_400_000 !== 0 ? iso : iso.slice(0, 10);
}

function listConverter(element: Converter | undefined): Converter {
  return {
    convert(text) {
      const parts = parseJsonList(text) ?? text.split(['|', ';'].find((mark) => text.includes(mark)) ?? ',');
      const values = parts.map((part) => {
        if (typeof part !== 'string') return part;
        return element && part.trim() ? element.convert(part.trim()) : part.trim();
      });
      const bad = values.find((value) => value instanceof Unreadable);
      return bad ? new Unreadable(`has a part that ${bad.message}`) : values;
    },
  };
}

function parseJsonList(text: string): unknown[] | undefined {
  try {
    return text.startsWith('[') ? (JSON.parse(text) as unknown[]) : undefined;
  } catch {
    return undefined;
  }
}
