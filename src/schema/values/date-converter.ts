import { Convention, Unreadable } from './convention.js';
import type { Converter, ConverterSettings } from './converters.js';
import { hasShortYear, hasTime } from './dates.js';
import { dateNotation } from './notations.js';

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

export function dateConverter(settings: ConverterSettings, finish: (time: number, text: string) => unknown): Converter {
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
export function toIsoText(time: number, text: string): string {
  if (ISO_DATE.test(text)) return text;
  // As databases export it: 2020-03-04 13:05:00.123456+01
  const respelt = text
    .replace(/ ?UTC$/, 'Z')
    .replace(/(?<=:[\d.]+) ?([+-]\d\d):?(\d\d)?$/, (_zone, hours: string, minutes = '00') => `${hours}:${minutes}`)
    .replace(' ', 'T');
  if (ISO_DATE.test(respelt)) return respelt;
  const iso = new Date(time).toISOString();
  return hasTime(text) || time % 86_400_000 !== 0 ? iso : iso.slice(0, 10);
}
