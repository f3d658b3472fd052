import { trimSpaces } from '../values/trim.js';

/** The most columns that a table may have, which is as many as a spreadsheet holds. */
export const MAX_COLUMNS = 16_384;

const MAX_LISTED_NAMES = 40;
const MAX_QUOTED_LENGTH = 60;

/** Trims names, calls an empty one `column3` after its position, and a repeated one `name_2`. Others never change. */
export function uniqueNames(header: readonly string[]): string[] {
  const names = header.map(trimSpaces);
  const takenNames = new Set(names);
  const lastSuffixes = new Map<string, number>();
  return names.map((name, index) => {
    if (name && !lastSuffixes.has(name)) {
      lastSuffixes.set(name, 1);
      return name;
    }
    const baseName = name || `column${index + 1}`;
    let suffix = lastSuffixes.get(baseName) ?? 1;
    let uniqueName = baseName;
    while (takenNames.has(uniqueName)) {
      suffix++;
      uniqueName = `${baseName}_${suffix}`;
    }
    if (name) {
      lastSuffixes.set(name, suffix);
    }
    takenNames.add(uniqueName);
    return uniqueName;
  });
}

/** Lists column names for a message. A long list is cut short. */
export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, MAX_LISTED_NAMES).map(quoteForMessage).join(', ');
  return names.length > MAX_LISTED_NAMES ? `${listed} and ${names.length - MAX_LISTED_NAMES} more` : listed;
}

/** Quotes a user's text for a message, so that it is short, on one line and well formed. */
export function quoteForMessage(text: string): string {
  if (text.length <= MAX_QUOTED_LENGTH) {
    return JSON.stringify(text);
  }
  // The last character is dropped, because the cut may have split a surrogate pair.
  const characters = [...text.slice(0, MAX_QUOTED_LENGTH)].slice(0, -1);
  return JSON.stringify(`${characters.join('')}…`);
}
