import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { EventLoopYielder } from '../core/event-loop-yielder.js';
import type { RejectedRecord } from '../core/store.js';
import type { SqlTransaction } from '../database/sql-transaction.js';
import { insertInBulk } from './bulk-rows.js';
import { ContextEntity } from './entities/context.entity.js';
import { RejectEntity } from './entities/reject.entity.js';
import { newId } from './ids.js';
import { packReject, type RejectHeader, type StoredReject } from './stored-reject.js';

const CHARACTERS_PER_BATCH = 512 * 1024;
/** The length assumed for short records, which also bounds the number of rows in one batch. */
const MIN_ASSUMED_LENGTH = 250;

/** Stores rejects and their headers, in batches, since the cells of a whole chunk of them may not fit in memory. */
export async function saveRejects(
  transaction: SqlTransaction,
  instanceId: string,
  streamKey: string,
  rejects: readonly RejectedRecord[],
) {
  const headers = new HeaderSet();
  const yielder = new EventLoopYielder();
  let rows: RejectEntity[] = [];
  let length = 0;
  for (const reject of rejects) {
    const { stored, header } = packReject(reject);
    const { step, kind, file = null } = stored;
    const layout = header ? headers.add(header) : '';
    const uncommittedIn = reject.uncommitted ? streamKey : null;
    rows.push({ instanceId, id: newId(), step, kind, file, layout, uncommittedIn, correctedBy: null, record: stored });
    length += Math.max(lengthOf(stored), MIN_ASSUMED_LENGTH);
    if (length >= CHARACTERS_PER_BATCH) {
      await insertInBulk(transaction, RejectEntity, rows);
      rows = [];
      length = 0;
    }
    if (yielder.isDue) {
      await yielder.pause();
    }
  }
  await insertInBulk(transaction, RejectEntity, rows);
  const { manager } = await transaction.runner();
  await headers.save(manager, instanceId);
}

/** Loads the header whose hash is in a reject's `layout` column, with the length of its JSON. */
export async function loadHeader(manager: EntityManager, instanceId: string, layout: string) {
  const row = await manager.findOneBy(ContextEntity, { instanceId, scope: 'header', name: layout });
  if (!row) {
    return undefined;
  }
  const [delimiter, columns] = JSON.parse(row.value) as [string, string[]];
  return { delimiter, columns, length: row.value.length };
}

/** The different headers among some rejects. */
class HeaderSet {
  private readonly textsByHash = new Map<string, string>();
  private latest?: RejectHeader & { readonly hash: string };

  /** Returns a hash of the delimiter and the column names, which is the same for rows that fit under one header. */
  add({ columns, delimiter }: RejectHeader): string {
    if (this.latest?.columns !== columns || this.latest.delimiter !== delimiter) {
      const text = JSON.stringify([delimiter, columns]);
      const hash = createHash('sha256').update(text).digest('hex');
      this.textsByHash.set(hash, text);
      this.latest = { columns, delimiter, hash };
    }
    return this.latest.hash;
  }

  /** Stores those that the instance does not have yet. The order is fixed, so that two partitions cannot deadlock. */
  async save(manager: EntityManager, instanceId: string): Promise<void> {
    for (const name of [...this.textsByHash.keys()].sort()) {
      const row: ContextEntity = { instanceId, scope: 'header', name, value: this.textsByHash.get(name)! };
      await manager
        .createQueryBuilder()
        .insert()
        .into(ContextEntity)
        .values(row)
        .orIgnore()
        .updateEntity(false)
        .execute();
    }
  }
}

/** About how many characters a reject has as JSON. */
function lengthOf({ raw = '', cells = [], errors }: StoredReject): number {
  const cellsLength = cells.reduce((sum, cell) => sum + cell.length, 0);
  const errorsLength = errors.reduce((sum, { field, message }) => sum + (field?.length ?? 0) + message.length, 0);
  return raw.length + cellsLength + errorsLength;
}
