import type { ExecutionFilter } from '../../repository/execution-repository.js';
import type { Search } from '../../repository/execution-search.js';
import { BatchRequestError } from '../requests/request-error.js';

const MAX_TEXT_LENGTH = 200;
/** A plus sign that was not escaped in an address arrives as a space. */
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+ ]\d\d:?\d\d)?)?$/i;

/** Checks the dates and the text by which a list is filtered. */
export function searchOf({ since, until, q, restarted }: ExecutionFilter): Search {
  const text = q?.trim();
  if (text && text.length > MAX_TEXT_LENGTH) {
    throw new BatchRequestError('invalid', `q may have ${MAX_TEXT_LENGTH} characters at most.`);
  }
  return { since: parseTime('since', since), until: parseTime('until', until), text, isRestarted: restarted };
}

function parseTime(name: string, value: Date | string | undefined): number | undefined {
  if (value === undefined) {
    return undefined;
  }
  const time = typeof value === 'string' ? parseIsoTime(value) : value.getTime();
  if (Number.isNaN(time)) {
    const examples = 'such as 2030-01-31 or 2030-01-31T08:00:00Z';
    throw new BatchRequestError('invalid', `${name} must be an ISO date or time, ${examples}, not "${String(value)}".`);
  }
  return time;
}

/** A time without an offset is in UTC, whatever the server's zone is. */
function parseIsoTime(text: string): number {
  const [, day = '', time = '00:00', offset = 'Z'] = ISO_TIME.exec(text) ?? [];
  // Date would turn 30 February into a day in March.
  const isRealDay = day !== '' && new Date(day).toJSON()?.startsWith(day);
  return isRealDay ? Date.parse(`${day}T${time}${offset.replace(' ', '+').toUpperCase()}`) : NaN;
}
