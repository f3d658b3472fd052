import { Injectable } from '@nestjs/common';
import { ConstraintError } from '../../core/errors.js';
import { escapeBeyondAscii } from '../../core/json.js';
import { Database } from '../../database/database.js';
import type { IndexedJournal, JournalIndex } from '../../database/undo-journals.js';
import { ContextEntity } from '../../repository/entities/context.entity.js';
import { insertRows } from '../../repository/rows.js';
import { hashOf } from '../requests/launch-checks.js';

interface StoredJournal extends IndexedJournal {
  /** How many journals the launch had before this one. */
  readonly place: number;
}

/** Keeps the list of a launch's journals in the repository, where it is deleted with the launch. */
@Injectable()
export class StoredJournalIndex implements JournalIndex {
  constructor(private readonly database: Database) {}

  async add(instanceId: string, journal: IndexedJournal): Promise<void> {
    const stored: StoredJournal = { ...journal, place: (await this.list(instanceId)).length };
    const name = hashOf(journal.dataSource, journal.after);
    const value = escapeBeyondAscii(JSON.stringify(stored));
    const row: ContextEntity = { instanceId, scope: 'journal', name, value };
    try {
      await this.database.use((manager) => insertRows(manager, ContextEntity, [row]));
    } catch (error) {
      // Another partition or an earlier attempt has added it.
      if (!(error instanceof ConstraintError)) {
        throw error;
      }
    }
  }

  async list(instanceId: string): Promise<IndexedJournal[]> {
    const rows = await this.database.use((manager) =>
      manager.find(ContextEntity, { where: { instanceId, scope: 'journal' }, order: { name: 'ASC' } }),
    );
    return rows.map(({ value }) => JSON.parse(value) as StoredJournal).sort((a, b) => a.place - b.place);
  }
}
