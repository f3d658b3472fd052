import { mkdir, rm } from 'node:fs/promises';
import { isAbsolute, relative, sep } from 'node:path';
import { FatalError } from '../../core/errors.js';
import type { StoredFile } from '../../core/run.js';
import type { Bucket } from '../bucket/bucket.js';
import { sendFile } from '../bucket/send-file.js';
import { exists } from '../disk.js';
import { forEachFile } from '../for-each-file.js';
import { renameWithRetry } from '../rename.js';
import { listedFilesPrefix, outputKeys, versionOf } from './keys.js';
import type { Scratch } from './scratch.js';

/** The listed outputs of an instance: their objects, and their copies in the local output folder. */
export class ListedOutputs {
  /** The version of each local copy, by relative path. */
  private readonly localVersions = new Map<string, string>();
  /** The keys that `publish` has stored, which the commit that lists them need not send again. */
  private readonly publishedKeys = new Set<string>();

  constructor(
    private readonly bucket: Bucket,
    private readonly scratch: Scratch,
    private readonly instanceId: string,
    readonly directory: string,
  ) {}

  hasLocalCopy(relativePath: string): boolean {
    return this.localVersions.has(relativePath);
  }

  /** A file's path below the output folder with forward slashes, or undefined if it lies elsewhere. */
  relativePathOf({ path }: Pick<StoredFile, 'path'>): string | undefined {
    const relativePath = relative(this.directory, path);
    const parts = relativePath.split(sep);
    return parts[0] === '..' || isAbsolute(relativePath) ? undefined : parts.join('/');
  }

  keysOf(file: StoredFile): [string, string] {
    return outputKeys(this.instanceId, this.relativePathOf(file)!, versionOf(file));
  }

  /** Makes a local copy unless there is one, and tells whether there is one now. */
  async fetch(file: StoredFile, signal?: AbortSignal, keys: readonly string[] = this.keysOf(file)): Promise<boolean> {
    if (this.localVersions.get(this.relativePathOf(file)!) === versionOf(file) && (await exists(file.path))) {
      return true;
    }
    return this.scratch.writeAtomically(file.path, async (temporary) => {
      const isFound = await downloadFirst(this.bucket, keys, temporary, signal);
      if (isFound) {
        this.noteLocalCopy(file);
      }
      return isFound;
    });
  }

  /** Stores the bytes at `source` as the file's object, ahead of the commit that lists it. */
  async publish(file: StoredFile, source: string): Promise<void> {
    const [key] = this.keysOf(file);
    await sendFile(this.bucket, key, source);
    this.publishedKeys.add(key);
  }

  /** Moves a published file into the output folder. */
  async moveIn(file: StoredFile, source: string): Promise<void> {
    await mkdir(this.directory, { recursive: true });
    this.noteLocalCopy(file);
    await renameWithRetry(source, file.path);
  }

  /** Stores a file that is about to be listed. One outside the output folder is left for the repository to refuse. */
  async store(file: StoredFile): Promise<void> {
    if (this.relativePathOf(file) === undefined) {
      return;
    }
    const [key] = this.keysOf(file);
    if (this.publishedKeys.delete(key)) {
      return;
    }
    if (!(await exists(file.path))) {
      throw new FatalError(`The output file ${file.name} is not at its path. Write it before you list it.`);
    }
    await sendFile(this.bucket, key, file.path);
    this.noteLocalCopy(file);
  }

  async delete(file: StoredFile): Promise<void> {
    for (const key of this.keysOf(file)) {
      await this.bucket.delete(key);
    }
    await rm(file.path, { force: true });
    this.localVersions.delete(this.relativePathOf(file)!);
  }

  async deleteOldVersions(listed: AsyncIterable<StoredFile>): Promise<void> {
    const prefix = listedFilesPrefix(this.instanceId);
    const oldVersions = new Set<string>();
    for await (const version of this.bucket.listFolders(prefix)) {
      oldVersions.add(version);
    }
    if (oldVersions.size === 0) {
      return;
    }
    for await (const file of listed) {
      oldVersions.delete(versionOf(file));
    }
    await forEachFile(oldVersions, (version) => this.bucket.deleteAll(`${prefix}${version}/`));
  }

  private noteLocalCopy(file: StoredFile): void {
    this.localVersions.set(this.relativePathOf(file)!, versionOf(file));
  }
}

/** Downloads the first of the objects that exists, and tells whether there was one. */
export async function downloadFirst(bucket: Bucket, keys: readonly string[], path: string, signal?: AbortSignal) {
  for (const key of keys) {
    if (await bucket.download(key, path, { signal })) {
      return true;
    }
  }
  return false;
}
