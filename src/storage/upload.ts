import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { access } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { UploadedFile } from '../core/uploaded-file.js';
import { removeFolder } from './data-folder.js';
import { makeDirectory, syncDirectory, syncFile } from './disk.js';

const MAX_NAME_LENGTH = 200;

/** The files of one launch on their way to disk. Whoever makes one discards it unless an execution has taken it. */
export class Upload {
  readonly files: UploadedFile[] = [];

  constructor(
    readonly id: string,
    private readonly directory: string,
  ) {}

  pathOf(index: number): string {
    return join(this.directory, String(index));
  }

  /** Streams one file to disk, hashing it on the way. Files are added one after the other. */
  async add(field: string, name: string, content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    await makeDirectory(this.directory);
    const hash = createHash('sha256');
    let size = 0;
    async function* measured() {
      for await (const bytes of content) {
        hash.update(bytes);
        size += bytes.length;
        yield bytes;
      }
    }
    await pipeline(measured, createWriteStream(this.pathOf(this.files.length), { highWaterMark: 1 << 20 }));
    this.files.push({ field, name: displayName(name), size, sha256: hash.digest('hex') });
  }

  /** Forgets the file added last. The next one takes its place on disk. */
  dropLast(): void {
    this.files.pop();
  }

  /** After this the files survive a power cut. */
  async sync(): Promise<void> {
    for (const index of this.files.keys()) await syncFile(this.pathOf(index));
    if (this.files.length > 0) await syncDirectory(this.directory);
  }

  assertPresent(): Promise<void> {
    return access(this.directory);
  }

  discard(): Promise<void> {
    return removeFolder(this.directory);
  }
}

/** The last part of what a client calls its file, fit to stand in messages. The end is kept, for the extension. */
function displayName(name: string): string {
  const last = name.split(/[/\\]/).at(-1)!;
  return [...last.replace(/[\p{Control}\p{Surrogate}]/gu, '_')].slice(-MAX_NAME_LENGTH).join('') || 'upload';
}
