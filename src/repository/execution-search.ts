import { Brackets, type FindOptionsWhere, In, type SelectQueryBuilder } from 'typeorm';
import { yieldToEventLoop } from '../core/interruption.js';
import type { Database } from '../database/database.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';

/** The filters of a list that are more than a column's value. Times are milliseconds since 1970. */
export interface Search {
  readonly since?: number;
  readonly until?: number;
  readonly text?: string;
  readonly isRestarted?: boolean;
}

/** Finds up to `count` executions, newest first, from those whose id is below `beforeId`. */
export type RowFinder = (beforeId: string | undefined, count: number) => Promise<JobExecutionEntity[]>;

type Query = SelectQueryBuilder<JobExecutionEntity>;
type SearchedRow = Pick<JobExecutionEntity, 'id' | (typeof SEARCHED_COLUMNS)[number]>;

const SEARCHED_COLUMNS = ['files', 'parameters', 'exitDescription'] as const;
/** An execution's parameters may be a megabyte, so more candidates are read at once only while they prove small. */
const MIN_CANDIDATES = 25;
const MAX_CANDIDATES = 200;
const SMALL_BATCH_BYTES = 256 * 1024;
/** Each costs one more pass over the text. */
const MAX_FOLDED_LETTERS = 8;

/**
 * Makes the finder of the executions that match the conditions and the search.
 * @param statuses One of these must hold too, if there are any. They stand apart so that SQLite uses its index for them.
 */
export function rowFinder(
  { dataSource, dialect }: Database,
  conditions: FindOptionsWhere<JobExecutionEntity>,
  statuses: FindOptionsWhere<JobExecutionEntity>[],
  search: Search,
): RowFinder {
  const { manager } = dataSource;
  const queryBefore = (beforeId: string | undefined) => {
    const query = manager.createQueryBuilder(JobExecutionEntity, 'execution').orderBy('execution.id', 'DESC');
    query.where(conditions);
    if (statuses.length > 0) {
      // TypeORM joins the members of an array with OR.
      query.andWhere(new Brackets((any) => any.where(statuses)));
    }
    if (beforeId !== undefined) {
      query.andWhere('execution.id < :beforeId', { beforeId });
    }
    addTimesAndRestarts(query, search);
    return query;
  };
  const { text } = search;
  if (!text) {
    return (beforeId, count) => queryBefore(beforeId).limit(count).getMany();
  }
  const hasNarrowEncoding = dialect.narrowEncodingOf?.(dataSource) !== undefined;
  // Such a database refuses the characters that it lacks, and stores them as escapes.
  const likeText = hasNarrowEncoding ? text.replace(/[^ -~]/gu, '%') : text;
  const candidatesBefore = (beforeId: string | undefined) => withTextCondition(queryBefore(beforeId), likeText);
  return async (beforeId, count) => {
    const ids = await findIdsWithText(candidatesBefore, text, beforeId, count);
    return manager.find(JobExecutionEntity, { where: { id: In(ids) }, order: { id: 'DESC' } });
  };
}

function addTimesAndRestarts(query: Query, { since, until, isRestarted }: Search): void {
  if (since !== undefined) {
    query.andWhere('execution.createdAt >= :since', { since });
  }
  if (until !== undefined) {
    query.andWhere('execution.createdAt < :until', { until });
  }
  if (isRestarted !== undefined) {
    const laterAttempts = query
      .subQuery()
      .select('1')
      .from(JobExecutionEntity, 'later')
      .where('later.instanceId = execution.instanceId AND later.attempt > execution.attempt');
    query.andWhere(`${isRestarted ? 'EXISTS' : 'NOT EXISTS'} ${laterAttempts.getQuery()}`);
  }
}

/**
 * The database finds candidates, and each is then checked here. So all databases give the same result, and the keys,
 * hashes and escapes of the stored JSON do not count as text.
 */
async function findIdsWithText(
  candidatesBefore: (beforeId: string | undefined) => Query,
  text: string,
  beforeId: string | undefined,
  count: number,
): Promise<string[]> {
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'), 'iu');
  const selection = ['id', ...SEARCHED_COLUMNS].map((column) => `execution.${column}`);
  const ids: string[] = [];
  let lastId = beforeId;
  let batchSize = count;
  for (;;) {
    const candidates: SearchedRow[] = await candidatesBefore(lastId).select(selection).limit(batchSize).getMany();
    ids.push(...candidates.filter((row) => hasText(row, pattern)).map(({ id }) => id));
    if (ids.length >= count || candidates.length < batchSize) {
      return ids.slice(0, count);
    }
    lastId = candidates.at(-1)!.id;
    const isSmall = JSON.stringify(candidates).length < SMALL_BATCH_BYTES;
    batchSize = isSmall ? Math.min(batchSize * 2, MAX_CANDIDATES) : MIN_CANDIDATES;
    await yieldToEventLoop();
  }
}

/** Adds a condition that holds for every row with the text, and for few others. */
function withTextCondition(query: Query, text: string): Query {
  // LOWER may know only ASCII, so the text's other letters are lowered with REPLACE.
  const foldedLetters: string[] = [];
  let likePattern = '';
  for (const character of text) {
    const [lower, upper] = [character.toLowerCase(), character.toUpperCase()];
    if (/["\\%\p{Cc}\p{Cs}]/u.test(character)) {
      // JSON escapes these, or LIKE gives them a meaning.
      likePattern += '%';
    } else if (lower === upper || /[a-z]/i.test(character)) {
      likePattern += lower;
    } else if (foldedLetters.includes(lower)) {
      likePattern += lower;
    } else if (foldedLetters.length < MAX_FOLDED_LETTERS && hasTwoForms(character)) {
      foldedLetters.push(lower);
      likePattern += lower;
    } else {
      likePattern += '%';
    }
  }
  query.setParameter('likePattern', `%${likePattern}%`.replace(/%+/g, '%'));
  for (const [index, letter] of foldedLetters.entries()) {
    query.setParameters({ [`upper${index}`]: letter.toUpperCase(), [`lower${index}`]: letter });
  }
  const lowered = (column: string) =>
    foldedLetters.reduce(
      (expression, _, index) => `REPLACE(${expression}, :upper${index}, :lower${index})`,
      `LOWER(execution.${column})`,
    );
  const conditions = SEARCHED_COLUMNS.map((column) => `${lowered(column)} LIKE :likePattern`);
  return query.andWhere(`(${conditions.join(' OR ')})`);
}

/** Whether a letter has one capital and one small form, unlike ß, İ and sigma. */
function hasTwoForms(letter: string): boolean {
  const [lower, upper] = [letter.toLowerCase(), letter.toUpperCase()];
  return lower.length === upper.length && upper.toLowerCase() === lower && upper !== 'Σ';
}

function hasText({ files, parameters, exitDescription }: SearchedRow, pattern: RegExp): boolean {
  return pattern.test(exitDescription) || files.some(({ name }) => pattern.test(name)) || hasValue(parameters, pattern);
}

function hasValue(value: unknown, pattern: RegExp): boolean {
  if (typeof value === 'object') {
    return value !== null && Object.values(value).some((member) => hasValue(member, pattern));
  }
  return pattern.test(typeof value === 'string' ? value : JSON.stringify(value));
}
