import { type EntityManager, In, MoreThan } from 'typeorm';
import type { Page } from '../core/definition.js';
import { LogLineEntity } from './entities/log-line.entity.js';
import { decodeCursor, encodeCursor, type Paging } from './paging.js';
import { slices, toPage } from './rows.js';

/** A line that was logged inside a run. */
export interface LogLine {
  /** ISO 8601. */
  readonly at: string;
  readonly level: 'verbose' | 'debug' | 'log' | 'warn' | 'error' | 'fatal';
  /** The step, with a partition's label. It is null outside a step. */
  readonly step: string | null;
  readonly message: string;
  /** The stack of an error, followed by those of its causes. */
  readonly stack: string | null;
}

/** Names the log of one execution. */
export type LogKey = Pick<LogLineEntity, 'instanceId' | 'executionId'>;

export const LOG_LEVELS: readonly LogLine['level'][] = ['verbose', 'debug', 'log', 'warn', 'error', 'fatal'];
export const MAX_LOG_LINES = 1000;
const FIRST_LINES_KEPT = 300;
/** So many of the latest lines are kept however many errors came before them. */
const LAST_LINES_KEPT = 300;
const LINES_PER_INSERT = 50;
/** The line that marks a gap has the id of the line before it and this suffix, so it sorts into its place. */
const GAP_SUFFIX = '+';
const GAP_MESSAGE = `Lines are left out from here on: a log keeps ${MAX_LOG_LINES}, from its start, its errors and its end.`;

/** Picks the lines by which a log is too long. They come from its middle, and errors are picked last. */
export function surplusLines<Line extends Pick<LogLineEntity, 'level'>>(lines: readonly Line[]): Line[] {
  if (lines.length <= MAX_LOG_LINES) {
    return [];
  }
  const middle = lines.slice(FIRST_LINES_KEPT, -LAST_LINES_KEPT);
  const isError = ({ level }: Line) => level === 'error' || level === 'fatal';
  return [...middle.filter((line) => !isError(line)), ...middle.filter(isError)].slice(0, lines.length - MAX_LOG_LINES);
}

/**
 * Adds lines to a log, and cuts it back to its cap. It needs no transaction, and is safe to repeat after a failure.
 * @param hasGap Whether the caller has already left lines out.
 */
export async function saveLogLines(
  manager: EntityManager,
  key: LogKey,
  lines: readonly LogLineEntity[],
  hasGap: boolean,
): Promise<void> {
  await insertUnlessStored(manager, lines);
  const rows = await manager.find(LogLineEntity, {
    select: { instanceId: true, executionId: true, id: true, level: true, loggedAt: true },
    where: key,
    order: { id: 'ASC' },
  });
  const stored = rows.filter(({ id }) => !id.endsWith(GAP_SUFFIX));
  const surplus = surplusLines(stored);
  const isGapMarked = stored.length < rows.length;
  const beforeGap = stored[FIRST_LINES_KEPT - 1];
  if ((hasGap || surplus.length > 0) && !isGapMarked && beforeGap) {
    const marker = { id: beforeGap.id + GAP_SUFFIX, loggedAt: beforeGap.loggedAt, message: GAP_MESSAGE };
    await insertUnlessStored(manager, [{ ...key, ...marker, level: 'warn', step: null, stack: null }]);
  }
  for (const ids of slices(surplus.map(({ id }) => id))) {
    await manager.delete(LogLineEntity, { ...key, id: In(ids) });
  }
}

/** One page of a log, oldest first. */
export async function pageOfLogLines(
  manager: EntityManager,
  key: LogKey,
  { cursor, limit }: Paging,
): Promise<Page<LogLine>> {
  const where = { ...key, id: MoreThan(cursor === undefined ? '' : decodeCursor(cursor)) };
  const rows = await manager.find(LogLineEntity, { where, order: { id: 'ASC' }, take: limit + 1 });
  const { items, next } = toPage(rows, limit, ({ id }) => encodeCursor(id));
  return { items: items.map(toLogLine), next };
}

/** Deletes the logs of all executions of these instances. */
export async function removeLogs(manager: EntityManager, instanceIds: readonly string[]): Promise<void> {
  await manager.delete(LogLineEntity, { instanceId: In(instanceIds) });
}

function toLogLine({ loggedAt, level, step, message, stack }: LogLineEntity): LogLine {
  return { at: new Date(loggedAt).toISOString(), level, step, message, stack };
}

async function insertUnlessStored(manager: EntityManager, lines: readonly LogLineEntity[]): Promise<void> {
  for (const slice of slices(lines, LINES_PER_INSERT)) {
    await manager
      .createQueryBuilder()
      .insert()
      .into(LogLineEntity)
      .values(slice)
      .orIgnore()
      .updateEntity(false)
      .execute();
  }
}
