import type { Page } from '../core/definition.js';
import type { FieldError } from '../core/errors.js';
import type { Database } from '../database/database.js';
import { pageOfList, type Paging } from './paging.js';
import { type RejectFilter, storedRejects } from './reject-pages.js';
import type { StoredReject } from './stored-reject.js';

/** One reason for which records were rejected. A record with several errors counts in each of their causes. */
export interface RejectCause {
  readonly field: string | null;
  /** The name of the error's class. */
  readonly kind: string;
  /** What the errors say, with `…` for the values in which they differ. */
  readonly message: string;
  readonly count: number;
  /** The lowest line with this cause, where the reader knows lines. */
  readonly firstLine: number | null;
  /** The file of that line. */
  readonly firstFile: string | null;
  /** The whole message of that line. */
  readonly example: string;
}

type FirstError = Pick<RejectCause, 'firstLine' | 'firstFile' | 'example'>;

interface Tally extends Pick<RejectCause, 'field' | 'kind'> {
  /** The message's fixed text, with its values at the odd indexes. */
  readonly parts: string[];
  first: FirstError;
  count: number;
}

/** Matches quoted text, and words with a digit in them. */
const VALUE = /("(?:[^"\\]|\\.)*"|-?(?<![\p{L}\d])\p{L}*\d(?:[\p{L}\d]|[.,:/+-](?=[\p{L}\d]))*)/u;
const ANY_VALUE = '…';
/** Messages that hold a value in some other form make a cause each. Beyond this many, they are counted together. */
const MAX_CAUSES = 1000;
const OTHER_CAUSES = 'other errors, too varied to list';
const MAX_MESSAGE_LENGTH = 1000;
const ROWS_PER_QUERY = 1000;

/** One page of the causes of an instance's rejects, the most frequent first. It reads every reject that matches. */
export async function pageOfCauses(
  database: Database,
  instanceId: string,
  { cursor, limit, ...filter }: RejectFilter & Paging,
): Promise<Page<RejectCause>> {
  const tallies = new Map<string, Tally>();
  for await (const [, , text] of storedRejects(database, instanceId, filter, '', ROWS_PER_QUERY)) {
    const reject = JSON.parse(text) as StoredReject;
    const ownTallies = new Set(reject.errors.map((error) => addError(tallies, reject, error)));
    for (const tally of ownTallies) {
      tally.count++;
    }
  }
  const causes = [...tallies.values()].map(({ field, kind, parts, count, first }): RejectCause => {
    return { field, kind, message: parts.join(''), count, ...first };
  });
  causes.sort((a, b) => b.count - a.count || (a.firstLine ?? 0) - (b.firstLine ?? 0));
  return pageOfList(causes, { cursor, limit });
}

/** Merges an error into the tally of its cause, and returns that. */
function addError(tallies: Map<string, Tally>, { kind, line, file }: StoredReject, error: FieldError): Tally {
  const example = error.message.slice(0, MAX_MESSAGE_LENGTH);
  let { field } = error;
  let parts = example.split(VALUE);
  let key = JSON.stringify([kind, field, parts.filter((_, index) => index % 2 === 0)]);
  if (tallies.size >= MAX_CAUSES && !tallies.has(key)) {
    field = null;
    parts = [OTHER_CAUSES];
    key = kind;
  }
  const first = { firstLine: line ?? null, firstFile: file ?? null, example };
  const tally = tallies.get(key) ?? { field, kind, parts, first, count: 0 };
  tallies.set(key, tally);
  for (const [index, part] of parts.entries()) {
    if (tally.parts[index] !== part) {
      tally.parts[index] = ANY_VALUE;
    }
  }
  if ((line ?? Infinity) < (tally.first.firstLine ?? Infinity)) {
    tally.first = first;
  }
  return tally;
}
