import { type EntityManager, In, LessThan, LessThanOrEqual, MoreThan } from 'typeorm';
import type { Database } from '../database/database.js';
import { ContextEntity } from './entities/context.entity.js';
import { DeletionEntity } from './entities/deletion.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { JobInstanceEntity } from './entities/job-instance.entity.js';
import { OutputFileEntity } from './entities/output-file.entity.js';
import { RejectEntity } from './entities/reject.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { insertRows } from './rows.js';

/** Instances that one statement or transaction deals with. */
export const INSTANCES_AT_ONCE = 200;
const REJECTS_AT_ONCE = 10_000;

/** An instance as its latest execution leaves it. */
export interface InstanceState extends Pick<
  JobExecutionEntity,
  'id' | 'instanceId' | 'jobName' | 'status' | 'endedAt'
> {
  readonly parentId: string | null;
}

/** Finds instances to delete, and deletes their rows. No statement here names a table that is not the repository's. */
export class Deletions {
  constructor(private readonly database: Database) {}

  /** By instance id. One that does not exist is left out. */
  statesOf(instanceIds: readonly string[]): Promise<Map<string, InstanceState>> {
    return this.database.use(async (manager) => {
      const instances = await manager.findBy(JobInstanceEntity, { id: In(instanceIds) });
      const parents = new Map(instances.map(({ id, parentId }) => [id, parentId]));
      const rows = await manager.find(JobExecutionEntity, {
        select: { id: true, instanceId: true, jobName: true, status: true, endedAt: true },
        where: { instanceId: In([...parents.keys()]) },
        order: { attempt: 'ASC' },
      });
      return new Map(rows.map((row) => [row.instanceId, { ...row, parentId: parents.get(row.instanceId) ?? null }]));
    });
  }

  /** The next executions after the id `after` that ended before a time. */
  endedBefore(time: number, after: string): Promise<Pick<JobExecutionEntity, 'id' | 'instanceId'>[]> {
    return this.database.use((manager) =>
      manager.find(JobExecutionEntity, {
        select: { id: true, instanceId: true },
        where: { id: MoreThan(after), endedAt: LessThan(time) },
        order: { id: 'ASC' },
        take: INSTANCES_AT_ONCE,
      }),
    );
  }

  /** Those of the uploads that an execution has taken. */
  async takenUploads(uploadIds: readonly string[]): Promise<Set<string | null>> {
    const rows = await this.database.use((manager) =>
      manager.find(JobExecutionEntity, { select: { uploadId: true }, where: { uploadId: In(uploadIds) } }),
    );
    return new Set(rows.map(({ uploadId }) => uploadId));
  }

  /** Deletes the instances in one transaction, and returns the notes of what is still to be removed. */
  begin(instanceIds: readonly string[]): Promise<DeletionEntity[]> {
    const where = { instanceId: In(instanceIds) };
    return this.database.write(async (manager) => {
      // This comes first, so that of two deletions at once the second waits here and then finds no executions.
      await manager.delete(JobInstanceEntity, { id: In(instanceIds) });
      const notes = await notesOf(manager, instanceIds);
      await insertRows(manager, DeletionEntity, notes);
      for (const entity of [JobExecutionEntity, StepExecutionEntity, ContextEntity, OutputFileEntity]) {
        await manager.delete(entity, where);
      }
      return notes;
    });
  }

  /** In portions, as there may be millions and SQLite has one writer. */
  async removeRejects(instanceIds: readonly string[]): Promise<void> {
    const where = { instanceId: In(instanceIds) };
    const portion = { select: { instanceId: true, id: true }, where, skip: REJECTS_AT_ONCE, take: 1 };
    await this.database.use(async (manager) => {
      for (;;) {
        const [last] = await manager.find(RejectEntity, { ...portion, order: { instanceId: 'ASC', id: 'ASC' } });
        if (!last) return void (await manager.delete(RejectEntity, where));
        const earlier = instanceIds.filter((id) => id < last.instanceId);
        await manager.delete(RejectEntity, { instanceId: In(earlier) });
        await manager.delete(RejectEntity, { instanceId: last.instanceId, id: LessThanOrEqual(last.id) });
      }
    });
  }

  notesBefore(time: number, after: string): Promise<DeletionEntity[]> {
    const where = { instanceId: MoreThan(after), deletedAt: LessThan(time) };
    return this.database.use((manager) =>
      manager.find(DeletionEntity, { where, order: { instanceId: 'ASC' }, take: INSTANCES_AT_ONCE }),
    );
  }

  async forget(instanceIds: readonly string[]): Promise<void> {
    await this.database.use((manager) => manager.delete(DeletionEntity, { instanceId: In(instanceIds) }));
  }
}

async function notesOf(manager: EntityManager, instanceIds: readonly string[]): Promise<DeletionEntity[]> {
  const where = { instanceId: In(instanceIds) };
  const executions = await manager.find(JobExecutionEntity, { select: { instanceId: true, uploadId: true }, where });
  const steps = await manager.find(StepExecutionEntity, { select: { instanceId: true, streamKey: true }, where });
  return [...new Set(executions.map(({ instanceId }) => instanceId))].map((instanceId) => ({
    instanceId,
    uploadIds: [...new Set(executions.flatMap((row) => (row.instanceId === instanceId && row.uploadId) || []))],
    streamKeys: [...new Set(steps.filter((row) => row.instanceId === instanceId).map(({ streamKey }) => streamKey))],
    deletedAt: Date.now(),
  }));
}
