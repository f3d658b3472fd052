import type { Page } from '../core/definition.js';
import { InvalidCursorError } from '../core/errors.js';
import { isId } from './ids.js';

/** A page ends before its limit once its items have about this many bytes as JSON. */
export const MAX_PAGE_BYTES = 8 * 1024 * 1024;

/** Which page of a list to return. The first page has no cursor. */
export interface Paging {
  readonly cursor: string | undefined;
  readonly limit: number;
}

/** Returns the id that a cursor holds, and throws if it is not an id. */
export function parseIdCursor(cursor: string): string {
  if (!isId(cursor)) {
    throw new InvalidCursorError();
  }
  return cursor;
}

/** One page of a list that is at hand as a whole. The cursor is a position in it. */
export function pageOfList<Item>(items: readonly Item[], { cursor = '0', limit }: Paging): Page<Item> {
  if (!/^\d{1,9}$/.test(cursor)) {
    throw new InvalidCursorError();
  }
  const end = Number(cursor) + limit;
  return { items: items.slice(Number(cursor), end), next: end < items.length ? String(end) : null };
}

/** Turns any text, such as a name, into a cursor that is safe in a URL. */
export function encodeCursor(text: string): string {
  return Buffer.from(text).toString('base64url');
}

/** Reverses `encodeCursor`. It throws for a malformed cursor, and for NUL, which PostgreSQL does not accept in text. */
export function decodeCursor(cursor: string): string {
  const text = Buffer.from(cursor, 'base64url').toString();
  if (encodeCursor(text) !== cursor || text.includes('\0')) {
    throw new InvalidCursorError();
  }
  return text;
}
