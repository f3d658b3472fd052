import { opendir, readdir, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { removeFolder } from '../disk.js';
import type { FileInventory } from '../file-store.js';
import { renameWithRetry } from '../rename.js';
import { ignoring } from '../system-errors.js';
import type { FolderLayout } from './folder-layout.js';

const REPOSITORY_MARKER_PREFIX = '.repository-';
const QUARANTINE_SUFFIX = '.orphan';

/** Lists the data folder. A repository is registered by an empty file, and an upload is quarantined by a rename. */
export class LocalInventory implements FileInventory {
  constructor(private readonly layout: FolderLayout) {}

  async registerRepository(repositoryId: string): Promise<void> {
    const marker = join(this.layout.root, REPOSITORY_MARKER_PREFIX + repositoryId);
    await writeFile(marker, '', { flag: 'wx' }).catch(ignoring('EEXIST', 'ENOENT'));
  }

  async countRepositories(): Promise<number> {
    const names = (await readdir(this.layout.root).catch(ignoring('ENOENT'))) ?? [];
    return names.filter((name) => name.startsWith(REPOSITORY_MARKER_PREFIX)).length;
  }

  listInstancesWithWorkFiles(): AsyncIterable<string> {
    return namesIn(this.layout.workRoot);
  }

  areWorkFilesOlderThan(instanceId: string, time: number): Promise<boolean> {
    return isFolderOlderThan(this.layout.work(instanceId), time);
  }

  async *listUploads(): AsyncIterable<string> {
    for await (const name of namesIn(this.layout.uploadsRoot)) {
      if (!name.endsWith(QUARANTINE_SUFFIX)) {
        yield name;
      }
    }
  }

  isUploadOlderThan(uploadId: string, time: number): Promise<boolean> {
    return isFolderOlderThan(this.layout.upload(uploadId), time);
  }

  async quarantineUpload(uploadId: string): Promise<void> {
    await renameWithRetry(this.layout.upload(uploadId), this.quarantinePathOf(uploadId)).catch(ignoring('ENOENT'));
  }

  async *listQuarantinedUploads(): AsyncIterable<string> {
    for await (const name of namesIn(this.layout.uploadsRoot)) {
      if (name.endsWith(QUARANTINE_SUFFIX)) {
        yield name.slice(0, -QUARANTINE_SUFFIX.length);
      }
    }
  }

  async restoreQuarantinedUpload(uploadId: string): Promise<void> {
    await renameWithRetry(this.quarantinePathOf(uploadId), this.layout.upload(uploadId)).catch(ignoring('ENOENT'));
  }

  deleteQuarantinedUpload(uploadId: string): Promise<void> {
    return removeFolder(this.quarantinePathOf(uploadId));
  }

  /** An unfinished file lies in its upload's or its instance's folder, and goes with that. */
  abortIdleTransfers(): Promise<void> {
    return Promise.resolve();
  }

  private quarantinePathOf(uploadId: string): string {
    return this.layout.upload(uploadId) + QUARANTINE_SUFFIX;
  }
}

/** Streams the names in a folder, which may be very many. A folder that does not exist has none. */
async function* namesIn(folder: string): AsyncGenerator<string> {
  const entries = await opendir(folder).catch(ignoring('ENOENT'));
  for await (const { name } of entries ?? []) {
    yield name;
  }
}

/** Whether the folder and everything directly in it were last written before `time`. */
async function isFolderOlderThan(folder: string, time: number): Promise<boolean> {
  const names = (await readdir(folder).catch(ignoring('ENOENT', 'ENOTDIR'))) ?? [];
  for (const name of ['.', ...names]) {
    const stats = await stat(join(folder, name)).catch(ignoring('ENOENT'));
    if (!stats || stats.mtimeMs >= time) {
      return false;
    }
  }
  return true;
}
