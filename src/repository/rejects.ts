import { createHash } from 'node:crypto';
import { type EntityManager, type FindOptionsWhere, MoreThan } from 'typeorm';
import type { Page } from '../core/definition.js';
import type { RejectedRecord } from '../core/store.js';
import { RejectEntity } from './entities/reject.entity.js';
import { newId } from './ids.js';
import { type Paging, parseIdCursor } from './paging.js';
import { insertRows, toPage } from './rows.js';

/** Filters a list of rejects. */
export interface RejectFilter {
  readonly step?: string;
  /** The name of the error's class. */
  readonly kind?: string;
  readonly file?: string;
}

/**
 * The most characters kept of a record's text. It is far above any real row, and below MySQL's smallest usual packet.
 */
const MAX_RAW_LENGTH = 256 * 1024;
const CHARACTERS_PER_STATEMENT = 512 * 1024;
/** The length assumed for short records, which also bounds the number of rows in one statement. */
const MIN_ASSUMED_LENGTH = 2500;

/** Stores rejects, with few enough in each statement that the database accepts its size. */
export async function saveRejects(manager: EntityManager, instanceId: string, rejects: readonly RejectedRecord[]) {
  const layoutHashes = new Map<string, string>();
  const rows = rejects.map(truncateRawText).map((record) => ({
    instanceId,
    id: newId(),
    step: record.step,
    kind: record.kind,
    file: record.file ?? null,
    layout: record.row ? hashLayout(record.row, layoutHashes) : '',
    record,
  }));
  const longest = rows.reduce((most, { record }) => Math.max(most, record.raw?.length ?? 0), MIN_ASSUMED_LENGTH);
  await insertRows(manager, RejectEntity, rows, Math.ceil(CHARACTERS_PER_STATEMENT / longest));
}

/** Cuts a record's text to `MAX_RAW_LENGTH`, and adds an error that says so. */
function truncateRawText(record: RejectedRecord): RejectedRecord {
  const { raw = '', row, errors } = record;
  if (raw.length <= MAX_RAW_LENGTH) {
    return record;
  }
  const message = `only the first ${MAX_RAW_LENGTH} of its ${raw.length} characters are shown; the input has it whole`;
  const start = raw.slice(0, MAX_RAW_LENGTH);
  return { ...record, raw: start, row: row && { ...row, cells: [] }, errors: [...errors, { field: null, message }] };
}

/** A hash of a row's delimiter and column names, which is the same for rows that fit under one header. */
function hashLayout({ columns, delimiter }: NonNullable<RejectedRecord['row']>, cache: Map<string, string>): string {
  const layout = JSON.stringify([delimiter, columns]);
  if (!cache.has(layout)) {
    cache.set(layout, createHash('sha256').update(layout).digest('hex'));
  }
  return cache.get(layout)!;
}

function whereOf(instanceId: string, { step, kind, file }: RejectFilter): FindOptionsWhere<RejectEntity> {
  const where: FindOptionsWhere<RejectEntity> = { instanceId };
  if (step !== undefined) {
    where.step = step;
  }
  if (kind !== undefined) {
    where.kind = kind;
  }
  if (file !== undefined) {
    where.file = file;
  }
  return where;
}

/** One page of an instance's rejects, oldest first. */
export async function pageOfRejects(
  manager: EntityManager,
  instanceId: string,
  { cursor, limit, ...filter }: RejectFilter & Paging,
): Promise<Page<RejectedRecord>> {
  const where = whereOf(instanceId, filter);
  if (cursor !== undefined) {
    where.id = MoreThan(parseIdCursor(cursor));
  }
  const rows = await manager.find(RejectEntity, { where, order: { id: 'ASC' }, take: limit + 1 });
  const { items, next } = toPage(rows, limit, ({ id }) => id);
  return { items: items.map(({ record }) => record), next };
}

/** Whether the rejects that match the filter are all table rows with the same columns and delimiter. */
export async function shareOneHeader(manager: EntityManager, instanceId: string, filter: RejectFilter) {
  const layouts = await manager
    .createQueryBuilder(RejectEntity, 'reject')
    .select('reject.layout', 'layout')
    .distinct()
    .where(whereOf(instanceId, filter))
    .limit(2)
    .getRawMany<{ layout: string }>();
  return layouts.length === 1 && layouts[0]?.layout !== '';
}
