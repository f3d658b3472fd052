import { type EntityManager, In, LessThan, LessThanOrEqual, MoreThan } from 'typeorm';
import { yieldToEventLoop } from '../core/interruption.js';
import type { Database } from '../database/database.js';
import { ChildLinkEntity } from './entities/child-link.entity.js';
import { ContextEntity } from './entities/context.entity.js';
import { CorrectionEntity } from './entities/correction.entity.js';
import { DeletionEntity } from './entities/deletion.entity.js';
import { InputEntity } from './entities/input.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { JobInstanceEntity } from './entities/job-instance.entity.js';
import { OutputFileEntity } from './entities/output-file.entity.js';
import { RejectEntity } from './entities/reject.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { findFollowUps } from './follow-ups.js';
import { insertRows, updateRows } from './rows.js';

/** The most instances that one statement or transaction deals with. */
export const INSTANCES_AT_ONCE = 200;
const REJECTS_AT_ONCE = 1000;

/** The state of an instance, which is that of its latest execution. `id` is the execution's. */
export interface InstanceState extends Pick<
  JobExecutionEntity,
  'id' | 'instanceId' | 'jobName' | 'status' | 'endedAt' | 'purpose' | 'subjectInstanceId'
> {
  /** The instances that run this one as a step. */
  readonly parentIds: readonly string[];
}

/** What the transaction of a deletion has done. */
export interface BegunDeletions {
  readonly pending: readonly DeletionEntity[];
  /** The corrections and undos for which their launches were kept. */
  readonly openFollowUps: readonly JobExecutionEntity[];
}

/** Finds instances to delete, and deletes their rows. No statement here names a table that is not the repository's. */
export class Deletions {
  constructor(private readonly database: Database) {}

  /** The states of the instances, by instance id. An instance that does not exist is left out. */
  statesOf(instanceIds: readonly string[]): Promise<Map<string, InstanceState>> {
    return this.database.use(async (manager) => {
      const instances = await manager.findBy(JobInstanceEntity, { id: In(instanceIds) });
      const parentIds = new Map(instances.map(({ id, parentId }) => [id, parentId === null ? [] : [parentId]]));
      // A parent may also have restarted an instance that it did not launch.
      for (const link of await manager.findBy(ChildLinkEntity, { childInstanceId: In(instanceIds) })) {
        parentIds.get(link.childInstanceId)?.push(link.instanceId);
      }
      const rows = await manager.find(JobExecutionEntity, {
        select: {
          id: true,
          instanceId: true,
          jobName: true,
          status: true,
          endedAt: true,
          purpose: true,
          subjectInstanceId: true,
        },
        where: { instanceId: In([...parentIds.keys()]) },
        order: { attempt: 'ASC' },
      });
      // The rows come oldest first, so the latest execution of each instance is the one that stays in the map.
      return new Map(rows.map((row) => [row.instanceId, { ...row, parentIds: parentIds.get(row.instanceId) ?? [] }]));
    });
  }

  /** One page of the executions that ended before `time`, in the order of their ids. */
  findEndedBefore(time: number, afterId: string): Promise<Pick<JobExecutionEntity, 'id' | 'instanceId'>[]> {
    return this.database.use((manager) =>
      manager.find(JobExecutionEntity, {
        select: { id: true, instanceId: true },
        where: { id: MoreThan(afterId), endedAt: LessThan(time) },
        order: { id: 'ASC' },
        take: INSTANCES_AT_ONCE,
      }),
    );
  }

  /** Returns those of the uploads that belong to an execution. */
  async findUsedUploads(uploadIds: readonly string[]): Promise<Set<string | null>> {
    const rows = await this.database.use((manager) =>
      manager.find(JobExecutionEntity, { select: { uploadId: true }, where: { uploadId: In(uploadIds) } }),
    );
    return new Set(rows.map(({ uploadId }) => uploadId));
  }

  /**
   * Deletes the instances' rows in one transaction, except those of a launch whose correction or undo can go on. For each
   * deleted instance it stores a pending deletion, which lists what is still to be removed outside that transaction.
   */
  begin(instanceIds: readonly string[], isFinal: (followUp: JobExecutionEntity) => boolean): Promise<BegunDeletions> {
    return this.database.write(async (manager) => {
      // This update changes nothing but locks the rows. A follow-up that is being stored holds the same lock, so either
      // it is found below or it finds its launch deleted. Of two deletions at once, the second finds no executions.
      await updateRows(manager, JobInstanceEntity, { id: In(instanceIds) }, { id: () => 'id' });
      const openFollowUps = (await findFollowUps(manager, instanceIds)).filter((followUp) => !isFinal(followUp));
      const keptIds = new Set(openFollowUps.map(({ subjectInstanceId }) => subjectInstanceId));
      const freeIds = instanceIds.filter((id) => !keptIds.has(id));
      return { pending: freeIds.length > 0 ? await deleteRows(manager, freeIds) : [], openFollowUps };
    });
  }

  /**
   * Deletes the instances' rejects in batches, because there may be millions and SQLite allows one writer at a time.
   */
  async removeRejects(instanceIds: readonly string[]): Promise<void> {
    const where = { instanceId: In(instanceIds) };
    await this.database.use(async (manager) => {
      for (;;) {
        const [lastOfBatch] = await manager.find(RejectEntity, {
          select: { instanceId: true, id: true },
          where,
          order: { instanceId: 'ASC', id: 'ASC' },
          skip: REJECTS_AT_ONCE,
          take: 1,
        });
        if (!lastOfBatch) {
          await manager.delete(RejectEntity, where);
          return;
        }
        const earlierInstanceIds = instanceIds.filter((id) => id < lastOfBatch.instanceId);
        await manager.delete(RejectEntity, { instanceId: In(earlierInstanceIds) });
        await manager.delete(RejectEntity, { instanceId: lastOfBatch.instanceId, id: LessThanOrEqual(lastOfBatch.id) });
        await yieldToEventLoop();
      }
    });
  }

  /** One page of the pending deletions that were begun before `time`, in the order of their instance ids. */
  findPendingBefore(time: number, afterInstanceId: string): Promise<DeletionEntity[]> {
    const where = { instanceId: MoreThan(afterInstanceId), deletedAt: LessThan(time) };
    return this.database.use((manager) =>
      manager.find(DeletionEntity, { where, order: { instanceId: 'ASC' }, take: INSTANCES_AT_ONCE }),
    );
  }

  /** Removes the instances' pending deletions, once everything that they list is gone. */
  async removePending(instanceIds: readonly string[]): Promise<void> {
    await this.database.use((manager) => manager.delete(DeletionEntity, { instanceId: In(instanceIds) }));
  }
}

async function deleteRows(manager: EntityManager, instanceIds: readonly string[]): Promise<DeletionEntity[]> {
  await manager.delete(JobInstanceEntity, { id: In(instanceIds) });
  const pendingDeletions = await buildPendingDeletions(manager, instanceIds);
  await insertRows(manager, DeletionEntity, pendingDeletions);
  for (const entity of [
    JobExecutionEntity,
    StepExecutionEntity,
    ContextEntity,
    ChildLinkEntity,
    InputEntity,
    CorrectionEntity,
    OutputFileEntity,
  ]) {
    await manager.delete(entity, { instanceId: In(instanceIds) });
  }
  return pendingDeletions;
}

/** Collects the uploads and stream keys of each instance that still has executions. */
async function buildPendingDeletions(
  manager: EntityManager,
  instanceIds: readonly string[],
): Promise<DeletionEntity[]> {
  const where = { instanceId: In(instanceIds) };
  const executions = await manager.find(JobExecutionEntity, { select: { instanceId: true, uploadId: true }, where });
  const steps = await manager.find(StepExecutionEntity, { select: { instanceId: true, streamKey: true }, where });
  const foundInstanceIds = new Set(executions.map(({ instanceId }) => instanceId));
  return [...foundInstanceIds].map((instanceId) => {
    const uploadIds = executions.filter((row) => row.instanceId === instanceId).flatMap((row) => row.uploadId ?? []);
    const streamKeys = steps.filter((row) => row.instanceId === instanceId).map((row) => row.streamKey);
    return {
      instanceId,
      uploadIds: [...new Set(uploadIds)],
      streamKeys: [...new Set(streamKeys)],
      deletedAt: Date.now(),
    };
  });
}
