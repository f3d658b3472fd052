const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];

/** Marks a prefix that two months share, like "jui". */
const AMBIGUOUS = 0;
const MIN_PREFIX_LENGTH = 3;

let monthsByPrefix: Map<string, number> | undefined;

/** Returns the month, from 1, that a West European name or its first three or more letters stand for. */
export function monthNamed(name: string): number | undefined {
  monthsByPrefix ??= listMonthPrefixes();
  const month = monthsByPrefix.get(toUnaccentedLowerCase(name));
  return month === AMBIGUOUS ? undefined : month;
}

function listMonthPrefixes(): Map<string, number> {
  const months = new Map([['mrz', 3]]);
  for (const language of LANGUAGES) {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    for (let month = 1; month <= 12; month++) {
      const name = toUnaccentedLowerCase(format.format(Date.UTC(2000, month - 1)));
      for (let length = MIN_PREFIX_LENGTH; length <= name.length; length++) {
        const prefix = name.slice(0, length);
        const isShared = months.has(prefix) && months.get(prefix) !== month;
        months.set(prefix, isShared ? AMBIGUOUS : month);
      }
    }
  }
  return months;
}

function toUnaccentedLowerCase(name: string): string {
  return name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}
