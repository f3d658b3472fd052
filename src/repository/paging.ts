import { InvalidCursorError } from '../core/errors.js';
import { isId } from './ids.js';

export interface Paging {
  readonly cursor: string | undefined;
  readonly limit: number;
}

export function idCursor(cursor: string): string {
  if (!isId(cursor)) throw new InvalidCursorError();
  return cursor;
}

export function encodeCursor(text: string): string {
  return Buffer.from(text).toString('base64url');
}

export function decodeCursor(cursor: string): string {
  const text = Buffer.from(cursor, 'base64url').toString();
  if (encodeCursor(text) !== cursor || text.includes('\0')) throw new InvalidCursorError();
  return text;
}
