const MAX_CELL_LENGTH = 500;
const LOCALE = 'en';
const integerFormat = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 0 });
const threeDigitFormat = new Intl.NumberFormat(LOCALE, { maximumSignificantDigits: 3 });
const dateTimeFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export const count = (value: number) => integerFormat.format(value);

export const countOf = (value: number, noun: string) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

export const rowsPerSecond = (rate: number) => `${rate < 10 ? rate.toFixed(1) : count(rate)} rows/s`;

/** Rounded down, so that 100% means done. */
export const percent = (share: number) => `${Math.floor(share * 100 + 1e-9)}%`;

export const time = (iso: string) => dateTimeFormat.format(new Date(iso));

export function bytes(size: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(size, 1)) / 3));
  return `${threeDigitFormat.format(size / 1000 ** power)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (milliseconds < 999.5) {
    return `${Math.max(0, Math.round(milliseconds))} ms`;
  }
  if (seconds < 10) {
    return `${(milliseconds / 1000).toFixed(1)} s`;
  }
  if (seconds < 60) {
    return `${seconds} s`;
  }
  if (seconds < 3600) {
    return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  }
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

/** A cell or a parameter as text. */
export function toText(value: unknown): string {
  if (typeof value === 'string') {
    return value;
  }
  if (value === null || value === undefined) {
    return '';
  }
  return JSON.stringify(value);
}

/** Shortens a text, so that a huge cell does not freeze the page. Downloads have it whole. */
export function truncate(text: string): string {
  if (text.length <= MAX_CELL_LENGTH) {
    return text;
  }
  return `${text.slice(0, MAX_CELL_LENGTH)}… (${count(text.length)} characters)`;
}
