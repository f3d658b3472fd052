import type { Paging } from '../../repository/paging.js';
import { BatchRequestError } from '../requests/request-error.js';

/** Which page of a list. */
export interface PageQuery {
  /** The `next` of the page before. */
  readonly cursor?: string;
  /** 100 by default, 10,000 at most. A page of large items may be shorter, and still have a `next`. */
  readonly limit?: number;
}

const DEFAULT_LIMIT = 100;
export const MAX_LIMIT = 10_000;

/** Fills in the default limit, and throws if the limit is out of range. */
export function pagingOf({ cursor, limit = DEFAULT_LIMIT }: PageQuery): Paging {
  if (Number.isInteger(limit) && limit >= 1 && limit <= MAX_LIMIT) {
    return { cursor, limit };
  }
  throw new BatchRequestError('invalid', `limit must be a whole number from 1 to ${MAX_LIMIT}.`);
}
