import { Injectable } from '@nestjs/common';
import { hasEnded } from '../../core/status.js';
import { Databases } from '../../database/databases.js';
import { dropJournals } from '../../database/undo-journals.js';
import { type BegunDeletions, Deletions, type InstanceState } from '../../repository/deletions.js';
import type { DeletionEntity } from '../../repository/entities/deletion.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { removeLogs } from '../../repository/log-lines.js';
import { NotificationRows } from '../../repository/notifications.js';
import { FileStore } from '../../storage/file-store.js';
import { forEachFile } from '../../storage/for-each-file.js';
import { JobRegistry } from '../registry/job-registry.js';
import { BatchRequestError } from '../requests/request-error.js';
import { removeCheckCopies } from './check-copies.js';
import { removeCommitRecords } from './commit-records.js';

/** Deletes instances that can never run again, with everything that Chunkwise keeps of them. */
@Injectable()
export class Retention {
  private readonly deletions: Deletions;
  private readonly notifications: NotificationRows;

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: ExecutionRepository,
    private readonly databases: Databases,
    private readonly fileStore: FileStore,
  ) {
    this.deletions = new Deletions(databases.repository);
    this.notifications = new NotificationRows(databases.repository);
  }

  async delete(instanceId: string): Promise<void> {
    const state = await this.stateOf(instanceId);
    const reason = state && (await this.reasonToKeep(state));
    if (reason) {
      throw cannotDelete(reason);
    }
    const [followUp] = (await this.deleteInstances([instanceId])).openFollowUps;
    if (followUp) {
      throw cannotDelete(`its ${followUp.purpose} ${followUp.id} can go on. Let it end, or abandon it`);
    }
  }

  /** Deletes the instances that ended before `time`, and returns their number. */
  async deleteEndedBefore(time: number, signal?: AbortSignal): Promise<number> {
    const neededByIncrementers = await this.latestInstancesOfIncrementedJobs();
    let count = 0;
    let afterId = '';
    while (!signal?.aborted) {
      const ended = await this.deletions.findEndedBefore(time, afterId);
      if (ended.length === 0) {
        break;
      }
      afterId = ended.at(-1)!.id;
      const states = await this.deletions.statesOf(ended.map(({ instanceId }) => instanceId));
      const expiredIds: string[] = [];
      for (const [instanceId, state] of states) {
        // The instance may have been restarted since the execution that was found.
        const hasExpired = (state.endedAt ?? time) < time;
        if (!hasExpired || neededByIncrementers.has(instanceId)) {
          continue;
        }
        if (!(await this.reasonToKeep(state))) {
          expiredIds.push(instanceId);
        }
      }
      if (expiredIds.length > 0) {
        const { pending } = await this.deleteInstances(expiredIds);
        count += pending.length;
      }
    }
    return count;
  }

  /**
   * Repeats the deletions that began before `time`, to remove what a crash left or a former owner has written since.
   * Their commit records are removed only now, because until then they keep a stalled owner out of the other databases.
   */
  async finishDeletionsBefore(time: number, signal?: AbortSignal): Promise<void> {
    let afterId = '';
    while (!signal?.aborted) {
      const pending = await this.deletions.findPendingBefore(time, afterId);
      if (pending.length === 0) {
        return;
      }
      afterId = pending.at(-1)!.instanceId;
      await this.removeFilesAndRecords(pending);
      const streamKeys = pending.flatMap((deletion) => deletion.streamKeys);
      await removeCommitRecords(this.databases, streamKeys);
      const instanceIds = pending.map(({ instanceId }) => instanceId);
      await removeCheckCopies(this.databases, instanceIds);
      for (const name of [undefined, ...this.databases.names]) {
        await dropJournals(await this.databases.get(name), instanceIds);
      }
      await this.deletions.removePending(instanceIds);
    }
  }

  /** Whether nothing can ever run for the instance again. A job that this process does not know may be restartable. */
  isFinal({ status, jobName, purpose }: Pick<InstanceState, 'status' | 'jobName' | 'purpose'>): boolean {
    if (status === 'COMPLETED' || status === 'ABANDONED') {
      return true;
    }
    return hasEnded(status) && (purpose === 'check' || this.registry.find(jobName)?.restartable === false);
  }

  private async stateOf(instanceId: string): Promise<InstanceState | undefined> {
    const states = await this.deletions.statesOf([instanceId]);
    return states.get(instanceId);
  }

  /** Why the instance must not be deleted, or undefined if it may be. */
  private async reasonToKeep(state: InstanceState): Promise<string | undefined> {
    const { id, status, parentIds } = state;
    if (!hasEnded(status)) {
      return `its execution ${id} has not ended. Stop it, then abandon it`;
    }
    if (!this.isFinal(state)) {
      return `its execution ${id} is ${status} and can still be restarted. Abandon it first`;
    }
    // A parent that goes on would not find its deleted child, and would launch it a second time.
    for (const parentId of new Set(parentIds)) {
      const parent = await this.stateOf(parentId);
      if (parent && !this.isFinal(parent)) {
        return `it is a step of the execution ${parent.id}, which can go on`;
      }
    }
    return this.reasonToKeepInFamily(state);
  }

  /** An undo needs the launch and all its corrections, and it is what keeps the launch from going on. */
  private async reasonToKeepInFamily({ jobName, subjectInstanceId }: InstanceState) {
    const job = this.registry.find(jobName);
    if (subjectInstanceId === null || (job && !job.correctable && !job.undo)) {
      return undefined;
    }
    const launch = await this.stateOf(subjectInstanceId);
    return launch && `it belongs to the launch ${launch.id}. Delete that first`;
  }

  /** An incrementer continues from its job's last launch, and would start again if that were deleted. */
  private async latestInstancesOfIncrementedJobs(): Promise<Set<string>> {
    const instanceIds = new Set<string>();
    for (const job of this.registry.all()) {
      const latest = job.incrementer ? await this.executions.latestOfJob(job.name) : undefined;
      if (latest) {
        instanceIds.add(latest.instanceId);
      }
    }
    return instanceIds;
  }

  /** A follow-up can be launched at any time, so only the deletion's transaction can tell that a launch has none. */
  private async deleteInstances(instanceIds: string[]): Promise<BegunDeletions> {
    const begun = await this.deletions.begin(instanceIds, (followUp) => this.isFinal(followUp));
    await this.removeFilesAndRecords(begun.pending);
    return begun;
  }

  private async removeFilesAndRecords(pending: readonly DeletionEntity[]): Promise<void> {
    const instanceFiles = pending.map(({ instanceId }) => this.fileStore.forInstance(instanceId));
    await forEachFile(instanceFiles, (files) => files.deleteAll());
    const uploadIds = pending.flatMap((deletion) => deletion.uploadIds);
    await forEachFile(uploadIds, (uploadId) => this.fileStore.deleteUpload(uploadId));
    const instanceIds = pending.map(({ instanceId }) => instanceId);
    await this.deletions.removeRejects(instanceIds);
    await this.databases.repository.use((manager) => removeLogs(manager, instanceIds));
    await this.notifications.removeOfInstances(instanceIds);
  }
}

function cannotDelete(reason: string): BatchRequestError {
  return new BatchRequestError('conflict', `The instance cannot be deleted: ${reason}.`);
}
