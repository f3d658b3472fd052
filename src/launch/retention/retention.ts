import { Injectable } from '@nestjs/common';
import { hasEnded } from '../../core/status.js';
import { Databases } from '../../database/databases.js';
import { Deletions, type InstanceState } from '../../repository/deletions.js';
import type { DeletionEntity } from '../../repository/entities/deletion.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { FileStore } from '../../storage/file-store.js';
import { forEachFile } from '../../storage/for-each-file.js';
import { JobRegistry } from '../registry/job-registry.js';
import { BatchRequestError } from '../requests/request-error.js';
import { removeCommitRecords } from './commit-records.js';

/** Deletes instances that are over for good, with all that Chunkwise keeps of them. */
@Injectable()
export class Retention {
  private readonly deletions: Deletions;

  constructor(
    private readonly registry: JobRegistry,
    private readonly executions: ExecutionRepository,
    private readonly databases: Databases,
    private readonly fileStore: FileStore,
  ) {
    this.deletions = new Deletions(databases.repository);
  }

  async delete(instanceId: string): Promise<void> {
    const state = (await this.deletions.statesOf([instanceId])).get(instanceId);
    const reason = state && (await this.reasonToKeep(state));
    if (reason) throw new BatchRequestError('conflict', `The instance cannot be deleted: ${reason}.`);
    await this.removeRemains(await this.deletions.begin([instanceId]));
  }

  /** Deletes what ended before a time, and returns how many instances that were. */
  async deleteEndedBefore(time: number, signal?: AbortSignal): Promise<number> {
    const counters = await this.incrementerBases();
    let count = 0;
    for (let after = ''; !signal?.aborted;) {
      const ended = await this.deletions.endedBefore(time, after);
      if (ended.length === 0) break;
      after = ended.at(-1)!.id;
      const old: string[] = [];
      for (const [id, state] of await this.deletions.statesOf(ended.map(({ instanceId }) => instanceId))) {
        if ((state.endedAt ?? time) < time && !counters.has(id) && !(await this.reasonToKeep(state))) old.push(id);
      }
      if (old.length > 0) await this.removeRemains(await this.deletions.begin(old));
      count += old.length;
    }
    return count;
  }

  /**
   * Goes over the deletions made before a time once more, for what a crash left or a former owner wrote since. Their
   * commit records go only now: until then they keep a frozen former owner out of the other databases.
   */
  async finishDeletionsBefore(time: number, signal?: AbortSignal): Promise<void> {
    for (let after = ''; !signal?.aborted;) {
      const notes = await this.deletions.notesBefore(time, after);
      if (notes.length === 0) return;
      after = notes.at(-1)!.instanceId;
      await this.removeRemains(notes);
      const streamKeys = notes.flatMap((note) => note.streamKeys);
      await removeCommitRecords(this.databases, streamKeys);
      await this.deletions.forget(notes.map(({ instanceId }) => instanceId));
    }
  }

  /** Whether nothing can ever run for the instance again. A job that this process lacks may be restartable. */
  isFinal({ status, jobName }: InstanceState): boolean {
    if (status === 'COMPLETED' || status === 'ABANDONED') return true;
    return hasEnded(status) && this.registry.find(jobName)?.restartable === false;
  }

  private async reasonToKeep(state: InstanceState): Promise<string | undefined> {
    const { id, status, parentId } = state;
    if (!hasEnded(status)) return `its execution ${id} has not ended. Stop it, then abandon it`;
    if (!this.isFinal(state)) return `its execution ${id} is ${status} and can still be restarted. Abandon it first`;
    // The parent would launch a child that it cannot find for a second time.
    const parent = parentId === null ? undefined : (await this.deletions.statesOf([parentId])).get(parentId);
    return parent && !this.isFinal(parent) ? `it is a step of the execution ${parent.id}, which can go on` : undefined;
  }

  /** An incrementer counts on from its job's last launch, and would begin again without it. */
  private async incrementerBases(): Promise<Set<string | undefined>> {
    const bases = new Set<string | undefined>();
    for (const job of this.registry.all()) {
      if (job.incrementer) bases.add((await this.executions.latestOfJob(job.name))?.instanceId);
    }
    return bases;
  }

  private async removeRemains(notes: readonly DeletionEntity[]): Promise<void> {
    const instanceFiles = notes.map(({ instanceId }) => this.fileStore.forInstance(instanceId));
    await forEachFile(instanceFiles, (files) => files.deleteAll());
    const uploadIds = notes.flatMap((note) => note.uploadIds);
    await forEachFile(uploadIds, (uploadId) => this.fileStore.deleteUpload(uploadId));
    await this.deletions.removeRejects(notes.map(({ instanceId }) => instanceId));
  }
}
