import { type EntityManager, In, MoreThan, Raw } from 'typeorm';
import type { Page } from '../core/definition.js';
import { ConstraintError } from '../core/errors.js';
import type { Database } from '../database/database.js';
import { ScheduleEntity } from './entities/schedule.entity.js';
import { newId } from './ids.js';
import { decodeCursor, encodeCursor, type Paging } from './paging.js';
import { insertRows, toPage, updateRows } from './rows.js';

/** The columns of a schedule that an update may set. */
export type ScheduleChange = Partial<Omit<ScheduleEntity, 'name' | 'revision'>>;

/**
 * The stored schedules. Every write is one statement, and an update applies only to the revision that its caller read.
 */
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

  /** Finds the schedules that are declared in code, rather than made through the API. */
  findDeclaredInCode(): Promise<ScheduleEntity[]> {
    return this.database.use((manager) => manager.findBy(ScheduleEntity, { source: 'code' }));
  }

  /** Finds the schedules of these jobs whose next run is due, by the database's clock. */
  findDue(jobNames: readonly string[]): Promise<ScheduleEntity[]> {
    const nextRunAt = Raw((column) => `${column} <= ${this.database.dialect.now}`);
    return this.database.use((manager) => manager.findBy(ScheduleEntity, { jobName: In(jobNames), nextRunAt }));
  }

  /** Returns false when the name is taken. */
  async add(row: Omit<ScheduleEntity, 'revision'>): Promise<boolean> {
    try {
      await this.database.use((manager) => insertRows(manager, ScheduleEntity, [{ ...row, revision: newId() }]));
      return true;
    } catch (error) {
      if (error instanceof ConstraintError) {
        return false;
      }
      throw error;
    }
  }

  /**
   * Updates a schedule. Returns false when it has changed since it was read.
   * @param transactionManager Makes the update part of the caller's transaction.
   */
  async change(
    { name, revision }: ScheduleEntity,
    change: ScheduleChange,
    transactionManager?: EntityManager,
  ): Promise<boolean> {
    const updatedRows = await this.database.use((manager) =>
      updateRows(transactionManager ?? manager, ScheduleEntity, { name, revision }, { ...change, revision: newId() }),
    );
    return updatedRows === 1;
  }

  async remove({ name }: ScheduleEntity): Promise<void> {
    await this.database.use((manager) => manager.delete(ScheduleEntity, { name }));
  }
}
