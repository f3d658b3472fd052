import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { TransientError } from '../../core/errors.js';
import type { Bucket } from '../bucket/bucket.js';
import { sendFile } from '../bucket/send-file.js';
import { forEachFile } from '../for-each-file.js';
import { ignoring } from '../system-errors.js';
import type { Scratch } from './scratch.js';

/** A file and its object, as they were when they last had the same content. */
interface SyncedFile {
  readonly etag: string;
  /** Changes when the local file does. */
  readonly signature: string | undefined;
}

export interface FolderChanges {
  readonly changed: readonly { readonly path: string; readonly signature: string }[];
  readonly deleted: readonly string[];
}

/**
 * Keeps the files in a local folder the same as the objects below a prefix. Paths are relative, with forward slashes.
 *
 * An object is replaced or deleted only if it is still the one that the local file came from, so a stalled worker cannot overwrite
 * what its successor has stored.
 */
export class FolderMirror {
  private readonly synced = new Map<string, SyncedFile>();

  constructor(
    private readonly bucket: Bucket,
    private readonly prefix: string,
    private readonly scratch: Scratch,
    private readonly folder: string,
    /** Whether a file is stored in another way. Its object, if it has one, is deleted with it all the same. */
    private readonly isStoredOtherwise: (path: string) => boolean,
  ) {}

  /** Fetches the objects that are new or have changed, and deletes the files whose objects have been deleted. */
  async restore(signal: AbortSignal): Promise<void> {
    const deleted = new Set(this.synced.keys());
    const outdated: string[] = [];
    for await (const { key, etag } of this.bucket.list(this.prefix)) {
      const path = key.slice(this.prefix.length);
      deleted.delete(path);
      if (!this.isStoredOtherwise(path) && this.synced.get(path)?.etag !== etag) {
        outdated.push(path);
      }
    }
    await forEachFile([...outdated, ...deleted], (path) => this.fetch(path, signal));
  }

  async findChanges(): Promise<FolderChanges> {
    const deleted = new Set(this.synced.keys());
    const changed = [];
    for (const path of await listFiles(this.folder)) {
      deleted.delete(path);
      const signature = this.isStoredOtherwise(path) ? undefined : await this.signatureOf(path);
      if (signature !== undefined && signature !== this.synced.get(path)?.signature) {
        changed.push({ path, signature });
      }
    }
    return { changed, deleted: [...deleted] };
  }

  /** Stores changed files. If another process has changed one too, its version is fetched and the step must go back. */
  async send(changed: FolderChanges['changed']): Promise<void> {
    await forEachFile(changed, async ({ path, signature }) => {
      const known = this.synced.get(path);
      const condition = known ? { IfMatch: known.etag } : ({ IfNoneMatch: '*' } as const);
      const sent = await sendFile(this.bucket, this.prefix + path, this.localPathOf(path), condition).then(
        (etag) => ({ etag }),
        // Another partition has moved the file since it was found.
        ignoring('ENOENT'),
      );
      if (sent?.etag !== undefined) {
        this.synced.set(path, { etag: sent.etag, signature });
      } else if (sent) {
        await this.fetch(path);
        throw new TransientError(`${this.bucket.client.urlOf(this.prefix + path)} was changed by another process.`);
      }
    });
  }

  async deleteObjects(paths: readonly string[]): Promise<void> {
    await forEachFile(paths, async (path) => {
      // Few stores honour a condition on a delete, so the ETag is checked just before it.
      const object = await this.bucket.open(this.prefix + path, this.synced.get(path)?.etag);
      if (object) {
        object.close();
        await this.bucket.delete(this.prefix + path);
      }
      this.synced.delete(path);
    });
  }

  /** Call this after the folder and its objects have been deleted. */
  forgetAll(): void {
    this.synced.clear();
  }

  private async fetch(path: string, signal?: AbortSignal): Promise<void> {
    // A key is any text, and this one may not have been written by Chunkwise.
    if (path.split(/[/\\]/).includes('..')) {
      return;
    }
    const localPath = this.localPathOf(path);
    const download = (temporary: string) => this.bucket.download(this.prefix + path, temporary, { signal });
    const object = await this.scratch.writeAtomically(localPath, download);
    if (object) {
      this.synced.set(path, { etag: object.etag, signature: await this.signatureOf(path) });
    } else {
      await rm(localPath, { force: true });
      this.synced.delete(path);
    }
  }

  private async signatureOf(path: string): Promise<string | undefined> {
    const stats = await stat(this.localPathOf(path)).catch(ignoring('ENOENT'));
    return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : undefined;
  }

  private localPathOf(path: string): string {
    return join(this.folder, path);
  }
}

/** Every file below a folder. Folders may come and go meanwhile. */
async function listFiles(folder: string, prefix = '', paths: string[] = []): Promise<string[]> {
  const entries = await readdir(join(folder, prefix), { withFileTypes: true }).catch(ignoring('ENOENT'));
  for (const entry of entries ?? []) {
    if (entry.isDirectory()) {
      await listFiles(folder, `${prefix}${entry.name}/`, paths);
    } else {
      paths.push(prefix + entry.name);
    }
  }
  return paths;
}
