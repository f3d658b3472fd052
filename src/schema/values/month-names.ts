const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];

let months: Map<string, number> | undefined;

/** The month, from 1, that a name or its first three or more letters stand for in a West European language. */
export function monthNamed(name: string): number | undefined {
  return (months ??= listMonths()).get(simplify(name)) || undefined;
}

function listMonths(): Map<string, number> {
  const found = new Map([['mrz', 3]]);
  for (const language of LANGUAGES) {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    for (let month = 1; month <= 12; month++) {
      const name = simplify(format.format(Date.UTC(2000, month - 1)));
      for (let length = 3; length <= name.length; length++) {
        const start = name.slice(0, length);
        // 0 marks a start that two months share, like "jui".
        found.set(start, (found.get(start) ?? month) === month ? month : 0);
      }
    }
  }
  return found;
}

function simplify(name: string): string {
  return name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}
