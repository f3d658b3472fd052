import { type EntityManager, In, MoreThan, Raw } from 'typeorm';
import type { Page } from '../core/definition.js';
import { ConstraintError } from '../core/errors.js';
import type { Database } from '../database/database.js';
import { ScheduleEntity } from './entities/schedule.entity.js';
import { newId } from './ids.js';
import { decodeCursor, encodeCursor, type Paging } from './paging.js';
import { insertRows, toPage, updateRows } from './rows.js';

export type ScheduleChange = Partial<Omit<ScheduleEntity, 'name' | 'revision'>>;

/** The stored schedules. Every write is one statement that names the revision it was decided on. */
export class ScheduleRows {
  constructor(private readonly database: Database) {}

  find(name: string): Promise<ScheduleEntity | null> {
    return this.database.use((manager) => manager.findOneBy(ScheduleEntity, { name }));
  }

  async page({ cursor, limit }: Paging): Promise<Page<ScheduleEntity>> {
    const where = cursor === undefined ? {} : { name: MoreThan(decodeCursor(cursor)) };
    const rows = await this.database.use((manager) =>
      manager.find(ScheduleEntity, { where, order: { name: 'ASC' }, take: limit + 1 }),
    );
    return toPage(rows, limit, ({ name }) => encodeCursor(name));
  }

  declared(): Promise<ScheduleEntity[]> {
    return this.database.use((manager) => manager.findBy(ScheduleEntity, { source: 'code' }));
  }

  due(jobNames: readonly string[]): Promise<ScheduleEntity[]> {
    const nextRunAt = Raw((at) => `${at} <= ${this.database.dialect.now}`);
    return this.database.use((manager) => manager.findBy(ScheduleEntity, { jobName: In(jobNames), nextRunAt }));
  }

  /** Returns false when the name is taken. */
  async add(row: Omit<ScheduleEntity, 'revision'>): Promise<boolean> {
    try {
      await this.database.use((manager) => insertRows(manager, ScheduleEntity, [{ ...row, revision: newId() }]));
      return true;
    } catch (error) {
      if (error instanceof ConstraintError) return false;
      throw error;
    }
  }

  /** Returns false when the schedule has changed since it was read. */
  async change({ name, revision }: ScheduleEntity, change: ScheduleChange, within?: EntityManager): Promise<boolean> {
    const update = (manager: EntityManager) =>
      updateRows(within ?? manager, ScheduleEntity, { name, revision }, { ...change, revision: newId() });
    return (await this.database.use(update)) === 1;
  }

  async remove({ name }: ScheduleEntity): Promise<void> {
    await this.database.use((manager) => manager.delete(ScheduleEntity, { name }));
  }
}
