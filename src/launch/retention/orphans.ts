import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { repositoryId } from '../../repository/cluster.js';
import { Deletions, INSTANCES_AT_ONCE } from '../../repository/deletions.js';
import { isId } from '../../repository/ids.js';
import { FileStore } from '../../storage/file-store.js';
import { deleteLeftovers } from './leftovers.js';
import { Retention } from './retention.js';

/** Removes the files that crashes leave behind: uploads that no launch took, and work files that no run needs. */
@Injectable()
export class Orphans {
  private readonly deletions: Deletions;

  constructor(
    private readonly database: Database,
    private readonly fileStore: FileStore,
    private readonly retention: Retention,
  ) {
    this.deletions = new Deletions(database);
  }

  /** Records in the file store, if it exists yet, that this repository has files there. */
  async registerRepository(): Promise<void> {
    await this.fileStore.inventory.registerRepository(await repositoryId(this.database));
  }

  /** Removes the orphans that were last written before `time`. Another process may still be writing newer ones. */
  async sweep(time: number): Promise<void> {
    await this.registerRepository();
    // After a change of database, files that this repository does not know may well belong to the other one.
    const isOnlyRepository = (await this.fileStore.inventory.countRepositories()) === 1;
    await this.sweepWorkFiles(time, isOnlyRepository);
    if (isOnlyRepository) {
      await this.sweepUploads(time);
    }
    await this.fileStore.inventory.abortIdleTransfers(time);
  }

  private async sweepWorkFiles(time: number, isOnlyRepository: boolean): Promise<void> {
    const { inventory } = this.fileStore;
    for await (const instanceIds of batchesOfIds(inventory.listInstancesWithWorkFiles())) {
      const states = await this.deletions.statesOf(instanceIds);
      for (const instanceId of instanceIds) {
        const state = states.get(instanceId);
        const isUnused = state ? this.retention.isFinal(state) : isOnlyRepository;
        if (!isUnused || !(await inventory.areWorkFilesOlderThan(instanceId, time))) {
          continue;
        }
        if (state) {
          await deleteLeftovers(this.database, this.fileStore, instanceId);
        } else {
          // Nothing tells which outputs of an unknown instance are current, so they all stay.
          await this.fileStore.forInstance(instanceId).deleteWorkFiles();
        }
      }
    }
  }

  private async sweepUploads(time: number): Promise<void> {
    const { inventory } = this.fileStore;
    // An earlier sweep may have crashed while it had uploads in quarantine.
    for await (const uploadIds of batchesOfIds(inventory.listQuarantinedUploads())) {
      for (const uploadId of uploadIds) {
        await this.restoreOrDeleteQuarantined(uploadId);
      }
    }
    for await (const uploadIds of batchesOfIds(inventory.listUploads())) {
      const takenIds = await this.deletions.findUsedUploads(uploadIds);
      for (const uploadId of uploadIds) {
        if (!takenIds.has(uploadId) && (await inventory.isUploadOlderThan(uploadId, time))) {
          await inventory.quarantineUpload(uploadId);
          await this.restoreOrDeleteQuarantined(uploadId);
        }
      }
    }
  }

  /**
   * The sweep checks the repository once more after it has quarantined an upload, and a launch checks its files after its
   * commit. So even a launch that stalled for hours is either seen here, or finds its files gone and is not accepted.
   */
  private async restoreOrDeleteQuarantined(uploadId: string): Promise<void> {
    const { inventory } = this.fileStore;
    const takenIds = await this.deletions.findUsedUploads([uploadId]);
    if (takenIds.has(uploadId)) {
      await inventory.restoreQuarantinedUpload(uploadId);
    } else {
      await inventory.deleteQuarantinedUpload(uploadId);
    }
  }
}

/** Groups the names that are ids into batches for one query each. Any other name in the store is not ours. */
async function* batchesOfIds(names: AsyncIterable<string>): AsyncGenerator<string[]> {
  let ids: string[] = [];
  for await (const name of names) {
    if (isId(name)) {
      ids.push(name);
    }
    if (ids.length === INSTANCES_AT_ONCE) {
      yield ids;
      ids = [];
    }
  }
  if (ids.length > 0) {
    yield ids;
  }
}
