/*
 * Most dates in files are in ISO 8601 already. These functions take its plainest forms without making a string or an
 * object, and agree with `readDate` on each of them. Any other text is left to that.
 */

/** The days that every year has. 29 February is left to the calendar. */
const DAY = /[1-9]\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)/;
const TIME = /(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?/;
const PLAIN_ISO_DATE = new RegExp(`^${DAY.source}(?:T${TIME.source})?$`);

const DIGIT_ZERO = 48;
const DAY_LENGTH = 'yyyy-MM-dd'.length;
const OFFSET_LENGTH = '+hh:mm'.length;
const SECONDS_START = 'yyyy-MM-ddThh:mm:'.length;
const FRACTION_START = 'yyyy-MM-ddThh:mm:ss.'.length;

/** Whether a text is sure to be a real date, such as `2024-03-04` or `2024-03-04T13:05:06.789+01:00`. */
export function isPlainIsoDate(text: string): boolean {
  return PLAIN_ISO_DATE.test(text);
}

/** Returns the milliseconds since 1970 of a text that `isPlainIsoDate` accepts. A time without a zone is UTC. */
export function readPlainIsoDate(text: string): number {
  const startOfDay = Date.UTC(numberAt(text, 0, 4), numberAt(text, 5, 2) - 1, numberAt(text, 8, 2));
  if (text.length === DAY_LENGTH) {
    return startOfDay;
  }
  let end = text.endsWith('Z') ? text.length - 1 : text.length;
  let minutes = minutesAt(text, DAY_LENGTH + 1);
  const sign = text[text.length - OFFSET_LENGTH];
  if (end - OFFSET_LENGTH > DAY_LENGTH && (sign === '+' || sign === '-')) {
    end -= OFFSET_LENGTH;
    const offset = minutesAt(text, end + 1);
    minutes += sign === '+' ? -offset : offset;
  }
  const seconds = end > SECONDS_START ? numberAt(text, SECONDS_START, 2) : 0;
  const places = Math.min(end - FRACTION_START, 3);
  const milliseconds = places > 0 ? numberAt(text, FRACTION_START, places) * 10 ** (3 - places) : 0;
  return startOfDay + (minutes * 60 + seconds) * 1000 + milliseconds;
}

/** Reads `hh:mm`. */
function minutesAt(text: string, start: number): number {
  return numberAt(text, start, 2) * 60 + numberAt(text, start + 3, 2);
}

function numberAt(text: string, start: number, length: number): number {
  let value = 0;
  for (let index = start; index < start + length; index++) {
    value = value * 10 + text.charCodeAt(index) - DIGIT_ZERO;
  }
  return value;
}
