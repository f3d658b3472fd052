import { Convention, Unreadable } from './convention.js';
import type { Converter, ConverterSettings } from './converter-types.js';
import { hasShortYear, hasTime, MILLISECONDS_PER_DAY } from './dates.js';
import { isPlainIsoDate, readPlainIsoDate } from './iso-dates.js';
import { dateNotation } from './notations.js';

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

/** A longer text can be a slice that keeps its whole block of the file in memory, so it is not cached. */
const MAX_CACHED_LENGTH = 12;
const MAX_CACHED_DATES = 20_000;

/** Makes the converter of a column whose values are `Date`s. */
export function dateConverter(settings: ConverterSettings): Converter {
  const { convention, convert } = anyDateConverter(settings, (time) => new Date(time));
  return { convention, convert: (text) => (isPlainIsoDate(text) ? new Date(readPlainIsoDate(text)) : convert(text)) };
}

/** Makes the converter of a column whose values are ISO 8601 text. */
export function isoTextConverter(settings: ConverterSettings): Converter {
  const { convention, convert } = anyDateConverter(settings, toIsoText);
  return { convention, convert: (text) => (isPlainIsoDate(text) ? text : convert(text)) };
}

/** Reads dates in any spelling. `toValue` gets the milliseconds since 1970, and the text of the cell. */
function anyDateConverter(settings: ConverterSettings, toValue: (time: number, text: string) => unknown): Converter {
  const convention = new Convention(dateNotation, settings.dateOrder, settings.warn);
  // A column's dates repeat, and reading one costs far more than looking it up.
  const timesByText = new Map<string, number>();
  return {
    convention,
    convert(text) {
      const knownTime = timesByText.get(text) ?? readIsoTime(text);
      if (knownTime !== undefined) {
        return toValue(knownTime, text);
      }
      const time = convention.read(text) ?? notADate(text);
      if (time instanceof Unreadable) {
        return time;
      }
      if (hasShortYear(text) && settings.dateOrder !== 'serial') {
        settings.warn('two-digit years were read as 1950 to 2049. Set dateFormat if the year comes first');
      }
      if (text.length <= MAX_CACHED_LENGTH && timesByText.size < MAX_CACHED_DATES) {
        timesByText.set(text, time);
      }
      return toValue(time, text);
    },
  };
}

/**
 * Reads the rarer ISO dates, such as those at 24:00. `Date.parse` rolls 30 February over into March and takes a time without a zone as
 * local, so days after the 28th and times that are not marked as UTC are left to `readDate`.
 */
function readIsoTime(text: string): number | undefined {
  if (!ISO_DATE.test(text)) {
    return undefined;
  }
  const mayRollOver = text.slice(8, 10) > '28';
  const mayBeLocalTime = text.length > 10 && !text.endsWith('Z');
  if (mayRollOver || mayBeLocalTime) {
    return undefined;
  }
  const time = Date.parse(text);
  return Number.isNaN(time) ? undefined : time;
}

function notADate(text: string): Unreadable {
  const hint = /^\d{5}([.,]\d+)?$/.test(text) ? ". If it is a spreadsheet's day number, set dateFormat to serial" : '';
  return new Unreadable(`is not a date${hint}`);
}

/** Writes a date in ISO 8601. A cell that is ISO text already is kept as it is, with its zone and its microseconds. */
export function toIsoText(time: number, text: string): string {
  if (ISO_DATE.test(text)) {
    return text;
  }
  // Databases export nearly the same form, such as 2020-03-04 13:05:00.123456+01.
  const respelt = text
    .replace(/ ?UTC$/, 'Z')
    .replace(/(?<=:[\d.]+) ?([+-]\d\d):?(\d\d)?$/, (_zone, hours: string, minutes = '00') => `${hours}:${minutes}`)
    .replace(' ', 'T');
  if (ISO_DATE.test(respelt)) {
    return respelt;
  }
  const iso = new Date(time).toISOString();
  return hasTime(text) || time % MILLISECONDS_PER_DAY !== 0 ? iso : iso.slice(0, 10);
}
