import type { JobDefinition } from '../../core/definition.js';
import { messageOf } from '../../core/errors.js';
import { isPlainObject } from '../../core/json.js';
import { isInstanceOf } from '../../core/realms.js';
import { checkParameters } from '../requests/launch-checks.js';
import { isScheduleName } from '../schedules/schedule.js';

/**
 * A place where each new file launches a job, once in the whole cluster.
 *
 * @example
 * BatchModule.forRoot({ inboxes: [{ name: 'hr', job: 'import-employees', from: 'sftp:hr/out', match: '*.csv' }] });
 */
export interface InboxOptions {
  /** What has been launched is remembered under this name, so an inbox with a new name takes every file again. */
  readonly name: string;
  readonly job: string;
  /** A folder, `sftp:TARGET/FOLDER`, `s3://BUCKET/PREFIX` or `s3:TARGET`. */
  readonly from: string;
  /** A pattern such as `*.csv`, or a regular expression. Hidden and temporary names never match. */
  readonly match?: string | RegExp;
  readonly parameters?: object;
  /** A suffix such as `.done`: a file is taken only when such a file, no older than itself, lies beside it. */
  readonly marker?: string;
  /** How long a file must stay unchanged before it is taken. 10 by default, and 0 in a bucket. */
  readonly settleSeconds?: number;
  /** 5 by default. */
  readonly pollSeconds?: number;
}

/** An inbox whose options have been checked. */
export interface InboxRule extends InboxOptions {
  readonly pollSeconds: number;
  readonly matches: (fileName: string) => boolean;
}

const KEYS = ['name', 'job', 'from', 'match', 'parameters', 'marker', 'settleSeconds', 'pollSeconds'];
const DEFAULT_POLL_SECONDS = 5;
const MIN_POLL_SECONDS = 0.05;
const MAX_SECONDS = 86_400;
/** The names that uploaders and office programs give to files that are not meant to be read. */
const TEMPORARY_NAME = /^\.|^~\$|\.(part|partial|filepart|tmp|crdownload)$/i;

/** The configured inboxes. The options may come from JSON, so no type is trusted. */
export class InboxRules {
  readonly all: InboxRule[] = [];

  constructor(inboxes: readonly InboxOptions[] = []) {
    const given: unknown = inboxes;
    if (!Array.isArray(given)) {
      throw new TypeError('The inboxes must be a list.');
    }
    for (const [index, options] of inboxes.entries()) {
      try {
        this.add(checkOptions(options));
      } catch (cause) {
        throw new TypeError(`Inbox ${index + 1}: ${messageOf(cause)}.`, { cause });
      }
    }
  }

  private add(rule: InboxRule): void {
    if (this.all.some(({ name }) => name === rule.name)) {
      throw new TypeError(`another is named "${rule.name}" too`);
    }
    this.all.push(rule);
  }
}

function checkOptions(options: InboxOptions): InboxRule {
  const given: unknown = options;
  if (!isPlainObject(given)) {
    throw new TypeError('it must be an object with name, job and from');
  }
  const unknownKey = Object.keys(given).find((key) => !KEYS.includes(key));
  if (unknownKey !== undefined) {
    throw new TypeError(`"${unknownKey}" is not one of ${KEYS.join(', ')}`);
  }
  const textKeys = ['name', 'job', 'from', ...(given.marker === undefined ? [] : ['marker'])];
  const nonTextKey = textKeys.find((key) => typeof given[key] !== 'string' || given[key] === '');
  if (nonTextKey) {
    throw new TypeError(`${nonTextKey} must be given as text`);
  }
  const { name, match = '*', parameters = {}, settleSeconds = 0, pollSeconds = DEFAULT_POLL_SECONDS } = options;
  if (!isScheduleName(name)) {
    throw new TypeError('name must be up to 100 letters, digits, ".", "_" and "-"');
  }
  if (!isPlainObject(parameters)) {
    throw new TypeError('parameters must be an object');
  }
  checkSeconds('settleSeconds', settleSeconds, 0);
  checkSeconds('pollSeconds', pollSeconds, MIN_POLL_SECONDS);
  const pattern = toRegExp(match);
  const matches = (fileName: string) => fileName.search(pattern) >= 0 && !TEMPORARY_NAME.test(fileName);
  return { ...options, pollSeconds, matches };
}

function checkSeconds(key: string, value: unknown, minimum: number): void {
  if (typeof value !== 'number' || !(value >= minimum && value <= MAX_SECONDS)) {
    throw new TypeError(`${key} must be a number from ${minimum} to ${MAX_SECONDS}`);
  }
}

/** JSON has no regular expressions, so text with an anchor or a backslash, which no pattern needs, is taken for one. */
function toRegExp(match: string | RegExp): RegExp {
  if (isInstanceOf(match, RegExp)) {
    return match;
  }
  if (typeof match !== 'string' || match === '' || match.includes('/')) {
    throw new TypeError('match must be a pattern for names, such as *.csv, with no folder');
  }
  if (/^\^|\$$|\\/.test(match)) {
    return new RegExp(match);
  }
  if (/[[\]{}|]/.test(match)) {
    throw new TypeError('match knows only * and ?. For more, give a regular expression that starts with ^');
  }
  const escaped = match.replace(/[.+^$()]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`, 'isu');
}

/** Refuses a job that the inbox could never launch, and returns the name under which the job takes the file. */
export function fileFieldOf(job: JobDefinition, { parameters }: InboxRule): string {
  const declared = Object.entries(job.files ?? {});
  const required = declared.filter(([, count]) => count !== 'optional');
  const [field] = required[0] ?? declared[0] ?? [];
  if (field === undefined || required.length > 1) {
    throw new TypeError(`The job ${job.name} must take one file.`);
  }
  if (job.identifying?.length && !job.incrementer) {
    throw new TypeError(
      `The job ${job.name} has identifying parameters and no incrementer, so it would take only one file.`,
    );
  }
  checkParameters(job, { ...job.incrementer?.(undefined), ...parameters });
  return field;
}
