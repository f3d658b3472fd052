import { And, type FindOptionsWhere, IsNull, LessThanOrEqual, MoreThan, Not } from 'typeorm';
import type { Page } from '../core/definition.js';
import { yieldToEventLoop } from '../core/interruption.js';
import type { RejectedRecord } from '../core/store.js';
import type { Database } from '../database/database.js';
import { bindNamedParameters } from '../database/sql-text.js';
import { RejectEntity } from './entities/reject.entity.js';
import { MAX_PAGE_BYTES, type Paging, parseIdCursor } from './paging.js';
import { loadHeader } from './rejects.js';
import { type StoredReject, unpackReject } from './stored-reject.js';

/** Filters a list of rejects. */
export interface RejectFilter {
  readonly step?: string;
  /** The name of the error's class. */
  readonly kind?: string;
  readonly file?: string;
  /** True keeps the rejects that a correction has loaded, and false the others. */
  readonly corrected?: boolean;
}

type Where = FindOptionsWhere<RejectEntity>;

const ROWS_PER_QUERY = 250;
/** SQLite searches on the event loop, so one query looks through no more rejects than this. */
const ROWS_PER_SEARCH = 5000;
/** What a cell or a column name adds to a page beside its text. Many short values cost more than a few long ones. */
const BYTES_PER_VALUE = 8;

/** One page of an instance's rejects, oldest first. It ends before `limit` if they are large. */
export async function pageOfRejects(
  database: Database,
  instanceId: string,
  { cursor, limit, ...filter }: RejectFilter & Paging,
): Promise<Page<RejectedRecord>> {
  const items: RejectedRecord[] = [];
  let lastId = cursor === undefined ? '' : parseIdCursor(cursor);
  let pageBytes = 0;
  // One more row than the limit shows whether there is a next page.
  const rowsPerQuery = Math.min(limit + 1, ROWS_PER_QUERY);
  for await (const { id, reject, bytes } of unpackedRejects(database, instanceId, filter, lastId, rowsPerQuery)) {
    if (items.length === limit || pageBytes >= MAX_PAGE_BYTES) {
      return { items, next: lastId };
    }
    items.push(reject);
    lastId = id;
    pageBytes += bytes;
  }
  return { items, next: null };
}

/** Yields the rejects that match the filter and follow an id, each with its id and about the memory that it takes. */
export async function* unpackedRejects(
  database: Database,
  instanceId: string,
  filter: RejectFilter,
  afterId = '',
  rowsPerQuery = ROWS_PER_QUERY,
) {
  const headers = new Map<string, Awaited<ReturnType<typeof loadHeader>>>();
  for await (const [id, layout, text, correctedBy] of storedRejects(
    database,
    instanceId,
    filter,
    afterId,
    rowsPerQuery,
  )) {
    const stored = JSON.parse(text) as StoredReject;
    if (stored.cellCount !== undefined && !headers.has(layout)) {
      headers.set(layout, await database.use((manager) => loadHeader(manager, instanceId, layout)));
    }
    const header = headers.get(layout);
    const reject = unpackReject(correctedBy === null ? stored : { ...stored, correctedBy }, header);
    yield { id, reject, bytes: text.length + (header?.length ?? 0) + valueCountOf(reject) * BYTES_PER_VALUE };
  }
}

/** Whether the rejects that match the filter are all table rows with the same columns and delimiter. */
export async function shareOneHeader(database: Database, instanceId: string, filter: RejectFilter): Promise<boolean> {
  const layouts = new Set<string>();
  for await (const { upTo, after } of idRanges(database, instanceId, '')) {
    const query = selectRejects(database, whereOf(instanceId, filter, after, upTo)).select('reject.layout', 'layout');
    const rows = await database.use(() => query.distinct().limit(2).getRawMany<{ layout: string }>());
    for (const { layout } of rows) {
      layouts.add(layout);
    }
    if (layouts.size > 1 || layouts.has('')) {
      return false;
    }
  }
  return layouts.size === 1;
}

/** Yields the rejects that match the filter and follow an id, with queries of bounded size. */
export async function* storedRejects(
  database: Database,
  instanceId: string,
  filter: RejectFilter,
  afterId: string,
  rowsPerQuery: number,
) {
  const isFiltered = [filter.step, filter.kind, filter.file, filter.corrected].some((value) => value !== undefined);
  const ranges = isFiltered ? idRanges(database, instanceId, afterId) : [{ after: afterId, upTo: undefined }];
  for await (const range of ranges) {
    let { after } = range;
    for (;;) {
      const query = selectRejects(database, whereOf(instanceId, filter, after, range.upTo))
        // One text keeps the order. TypeORM 0.3 would put separate selections in the order of the entity's columns.
        .select('reject.id, reject.layout, reject.record, reject.correctedBy')
        .orderBy('reject.id')
        .limit(rowsPerQuery);
      // TypeORM would load all the rows, however large they are.
      const sql = bindNamedParameters(query.getQuery(), query.getParameters(), database.dialect.syntax);
      const result = await database.selectAll(sql, true, MAX_PAGE_BYTES);
      const rows = result.rows as [id: string, layout: string, record: string, correctedBy: string | null][];
      await yieldToEventLoop();
      yield* rows;
      if (rows.length < rowsPerQuery && !result.isTruncated) {
        break;
      }
      [after] = rows.at(-1)!;
    }
  }
}

/** Cuts the instance's rejects after an id into ranges of `ROWS_PER_SEARCH`. The last range has no end. */
async function* idRanges(database: Database, instanceId: string, afterId: string) {
  let after: string | undefined = afterId;
  while (after !== undefined) {
    const upTo = await findEndOfRange(database, instanceId, after);
    await yieldToEventLoop();
    yield { after, upTo };
    after = upTo;
  }
}

async function findEndOfRange(database: Database, instanceId: string, afterId: string): Promise<string | undefined> {
  const query = selectRejects(database, whereOf(instanceId, {}, afterId))
    .select('reject.id', 'id')
    .orderBy('reject.id')
    .offset(ROWS_PER_SEARCH - 1)
    .limit(1);
  const last = await database.use(() => query.getRawOne<{ id: string }>());
  return last?.id;
}

function selectRejects({ dataSource }: Database, where: Where) {
  return dataSource.createQueryBuilder(RejectEntity, 'reject').setFindOptions({ where });
}

function whereOf(
  instanceId: string,
  { step, kind, file, corrected }: RejectFilter,
  afterId: string,
  lastId?: string,
): Where {
  const id = lastId === undefined ? MoreThan(afterId) : And(MoreThan(afterId), LessThanOrEqual(lastId));
  const where: Where = { instanceId, id };
  if (step !== undefined) {
    where.step = step;
  }
  if (kind !== undefined) {
    where.kind = kind;
  }
  if (file !== undefined) {
    where.file = file;
  }
  if (corrected !== undefined) {
    where.correctedBy = corrected ? Not(IsNull()) : IsNull();
  }
  return where;
}

function valueCountOf({ row, errors }: RejectedRecord): number {
  return errors.length + (row ? row.columns.length + row.cells.length : 0);
}
