import { Cron } from 'croner';
import type { JobDefinition, ScheduleOptions } from '../../core/definition.js';
import { messageOf } from '../../core/errors.js';
import { isPlainObject } from '../../core/json.js';
import type { BatchStatus } from '../../core/status.js';
import type { ScheduleEntity, ScheduleRule } from '../../repository/entities/schedule.entity.js';
import { checkParameters } from '../requests/launch-checks.js';
import { BatchRequestError } from '../requests/request-error.js';

/** A schedule as the REST routes show it. Times are ISO 8601. */
export interface Schedule extends ScheduleRule {
  readonly name: string;
  readonly job: string;
  /** `code` for one that its job declares: only `enabled` can be changed in it. */
  readonly source: 'code' | 'api';
  readonly enabled: boolean;
  readonly nextRunAt: string | null;
  /** When it last launched. */
  readonly lastRunAt: string | null;
  readonly lastExecutionId: string | null;
  /** The status of its latest launch, or of that launch's latest restart. Null if there is none, or it is deleted. */
  readonly lastStatus?: BatchStatus | null;
  /** Why the latest tick launched nothing; null if it launched. */
  readonly lastProblem: string | null;
}

const MAX_CRON_LENGTH = 200;

export const OVERLAP_RULES = ['skip', 'wait', 'allow'] as const;
export const MISSED_RULES = ['once', 'skip'] as const;

export function invalidRequest(problem: string): BatchRequestError {
  return new BatchRequestError('invalid', problem);
}

export function isScheduleName(name: string): boolean {
  return /^[A-Za-z0-9][\w.-]{0,99}$/.test(name);
}

export function toSchedule(row: ScheduleEntity, lastStatus: BatchStatus | null): Schedule {
  const { name, jobName, rule, source, enabled, lastExecutionId, lastProblem } = row;
  const toIsoTime = (time: number | null) => (time === null ? null : new Date(time).toISOString());
  const times = { nextRunAt: toIsoTime(row.nextRunAt), lastRunAt: toIsoTime(row.lastRunAt) };
  return { name, job: jobName, ...rule, enabled, source, ...times, lastExecutionId, lastStatus, lastProblem };
}

/** The first tick after a time, or null if there is none. */
export function tickAfter({ cron, timeZone }: Pick<ScheduleRule, 'cron' | 'timeZone'>, time: number): number | null {
  const pattern = new Cron(cron, { timezone: timeZone, mode: '5-or-6-parts', fixedTimeRule: 'no-wildcard' });
  return pattern.nextRun(new Date(time))?.getTime() ?? null;
}

/**
 * Fills in the defaults, and refuses what could never launch. The options may come from JSON, so no type is trusted.
 */
export function checkRule(job: JobDefinition, options: ScheduleOptions): ScheduleRule {
  const { cron, timeZone = 'UTC', parameters = {}, overlap = 'skip', missed = 'once' } = options;
  if (!OVERLAP_RULES.includes(overlap)) {
    throw invalidRequest(`overlap must be one of ${OVERLAP_RULES.join(', ')}.`);
  }
  if (!MISSED_RULES.includes(missed)) {
    throw invalidRequest(`missed must be one of ${MISSED_RULES.join(', ')}.`);
  }
  if (!isPlainObject(parameters)) {
    throw invalidRequest('parameters must be an object.');
  }
  checkTimeZone(timeZone);
  checkCron(cron, timeZone);
  if (Object.values(job.files ?? {}).some((count) => count !== 'optional')) {
    throw invalidRequest(`The job ${job.name} needs an uploaded file, which a schedule cannot bring.`);
  }
  checkParameters(job, { ...job.incrementer?.(undefined), ...parameters });
  return { cron, timeZone, parameters, overlap, missed };
}

function checkTimeZone(timeZone: unknown): void {
  try {
    if (typeof timeZone !== 'string') {
      throw new TypeError();
    }
    new Intl.DateTimeFormat('en', { timeZone });
  } catch {
    throw invalidRequest(`timeZone: ${JSON.stringify(timeZone)} is no IANA time zone, such as Europe/Berlin.`);
  }
}

function checkCron(cron: unknown, timeZone: string): void {
  const example = 'such as "30 2 * * *" for 02:30 every day';
  // croner would read a text with a colon as a date.
  if (typeof cron !== 'string' || cron.length > MAX_CRON_LENGTH || cron.includes(':') || !cron.trim()) {
    throw invalidRequest(`cron must be a pattern of five fields, or six with seconds first, ${example}.`);
  }
  let next: number | null;
  try {
    next = tickAfter({ cron, timeZone }, Date.now());
  } catch (error) {
    throw invalidRequest(`cron: "${cron}" is no pattern ${example}. ${messageOf(error).replace(/^CronPattern: /, '')}`);
  }
  if (next === null) {
    throw invalidRequest(`cron: "${cron}" never comes.`);
  }
}
