import type { Bucket } from '../bucket/bucket.js';
import { abortIdleUploads } from '../bucket/multipart-upload.js';
import type { FileInventory } from '../file-store.js';
import { isStoreKey, QUARANTINE, REPOSITORY_MARKER, uploadPrefix, UPLOADS, WORK, workPrefix } from './keys.js';

/** Lists the bucket. Objects cannot be renamed, so an upload is quarantined by a marker beside it. */
export class S3Inventory implements FileInventory {
  constructor(private readonly bucket: Bucket) {}

  async registerRepository(repositoryId: string): Promise<void> {
    await this.bucket.write(REPOSITORY_MARKER + repositoryId, '', { IfNoneMatch: '*' });
  }

  async countRepositories(): Promise<number> {
    const markers = await this.bucket.listAll(REPOSITORY_MARKER);
    return markers.length;
  }

  listInstancesWithWorkFiles(): AsyncIterable<string> {
    return this.bucket.listFolders(WORK);
  }

  areWorkFilesOlderThan(instanceId: string, time: number): Promise<boolean> {
    return this.isOlderThan(workPrefix(instanceId), time);
  }

  listUploads(): AsyncIterable<string> {
    return this.bucket.listFolders(UPLOADS);
  }

  isUploadOlderThan(uploadId: string, time: number): Promise<boolean> {
    return this.isOlderThan(uploadPrefix(uploadId), time);
  }

  async quarantineUpload(uploadId: string): Promise<void> {
    await this.bucket.write(QUARANTINE + uploadId, '');
  }

  async *listQuarantinedUploads(): AsyncIterable<string> {
    for await (const { key } of this.bucket.list(QUARANTINE)) {
      yield key.slice(QUARANTINE.length);
    }
  }

  restoreQuarantinedUpload(uploadId: string): Promise<void> {
    return this.bucket.delete(QUARANTINE + uploadId);
  }

  async deleteQuarantinedUpload(uploadId: string): Promise<void> {
    await this.bucket.deleteAll(uploadPrefix(uploadId));
    await this.bucket.delete(QUARANTINE + uploadId);
  }

  abortIdleTransfers(time: number): Promise<void> {
    return abortIdleUploads(this.bucket, time, isStoreKey);
  }

  private async isOlderThan(prefix: string, time: number): Promise<boolean> {
    const objects = await this.bucket.listAll(prefix);
    return objects.length > 0 && objects.every(({ modifiedAt }) => modifiedAt < time);
  }
}
