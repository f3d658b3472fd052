import type { EntityManager } from 'typeorm';
import { joinSql, type Sql } from '../../sql-text.js';
import { withNumberedPlaceholders } from './syntax.js';

const MAX_UPDATES_PER_QUERY = 20;

/** Runs updates until one finds no row, with many of them in each round trip. Returns how many found theirs. */
export async function updateInChain(manager: EntityManager, statements: readonly Sql[]): Promise<number> {
  for (let start = 0; start < statements.length; start += MAX_UPDATES_PER_QUERY) {
    const batch = statements.slice(start, start + MAX_UPDATES_PER_QUERY);
    const { text, values } = withNumberedPlaceholders(combineUpdates(batch));
    const updatedRows = await manager.query<unknown[]>(text, values);
    if (updatedRows.length < batch.length) {
      return start + updatedRows.length;
    }
  }
  return statements.length;
}

/** Builds a query in which each update depends on the one before, and which gives a row for each row that it updates. */
function combineUpdates(statements: readonly Sql[]): Sql {
  const links = statements.map((statement, index) => [
    `link${index} AS (`,
    ...statement,
    index > 0 ? ` AND EXISTS (TABLE link${index - 1})` : '',
    ' RETURNING 1)',
  ]);
  const allUpdatedRows = links.map((_, index) => `TABLE link${index}`).join(' UNION ALL ');
  return ['WITH ', ...joinSql(links, ', '), ' ', allUpdatedRows];
}
