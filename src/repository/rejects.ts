import { createHash } from 'node:crypto';
import { type EntityManager, MoreThan } from 'typeorm';
import type { Page } from '../core/definition.js';
import type { RejectedRecord } from '../core/store.js';
import { RejectEntity } from './entities/reject.entity.js';
import { newId } from './ids.js';
import { idCursor, type Paging } from './paging.js';
import { insertRows, toPage } from './rows.js';

/** Narrows a list of rejects. */
export interface RejectFilter {
  readonly step?: string;
  /** The name of the error's class. */
  readonly kind?: string;
  readonly file?: string;
}

/** What is kept of one record's text. It is far above any real row, and below MySQL's smallest usual packet. */
const MAX_RAW_LENGTH = 256 * 1024;
const CHARACTERS_PER_STATEMENT = 512 * 1024;

export async function saveRejects(manager: EntityManager, instanceId: string, rejects: readonly RejectedRecord[]) {
  const layouts = new Map<string, string>();
  const rows = rejects.map(shorten).map((record) => ({
    instanceId,
    id: newId(),
    step: record.step,
    kind: record.kind,
    file: record.file ?? null,
    layout: record.row ? layoutOf(record.row, layouts) : '',
    record,
  }));
  const longest = rows.reduce((most, { record }) => Math.max(most, record.raw?.length ?? 0), 2500);
  await insertRows(manager, RejectEntity, rows, Math.ceil(CHARACTERS_PER_STATEMENT / longest));
}

function shorten(record: RejectedRecord): RejectedRecord {
  const { raw = '', row, errors } = record;
  if (raw.length <= MAX_RAW_LENGTH) return record;
  const message = `only the first ${MAX_RAW_LENGTH} of its ${raw.length} characters are shown; the input has it whole`;
  const start = raw.slice(0, MAX_RAW_LENGTH);
  return { ...record, raw: start, row: row && { ...row, cells: [] }, errors: [...errors, { field: null, message }] };
}

function layoutOf({ columns, delimiter }: NonNullable<RejectedRecord['row']>, known: Map<string, string>): string {
  const text = JSON.stringify([delimiter, columns]);
  if (!known.has(text)) known.set(text, createHash('sha256').update(text).digest('hex'));
  return known.get(text)!;
}

function whereOf(instanceId: string, { step, kind, file }: RejectFilter) {
  const given = Object.entries({ step, kind, file }).filter(([, value]) => value !== undefined);
  return { ...(Object.fromEntries(given) as RejectFilter), instanceId };
}

export async function pageOfRejects(
  manager: EntityManager,
  instanceId: string,
  { cursor, limit, ...filter }: RejectFilter & Paging,
): Promise<Page<RejectedRecord>> {
  const where = { ...whereOf(instanceId, filter), ...(cursor !== undefined && { id: MoreThan(idCursor(cursor)) }) };
  const rows = await manager.find(RejectEntity, { where, order: { id: 'ASC' }, take: limit + 1 });
  const { items, next } = toPage(rows, limit, ({ id }) => id);
  return { items: items.map(({ record }) => record), next };
}

/** Whether the rejects are all rows under one header. */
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
