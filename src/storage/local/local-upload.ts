import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { access, readFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { UploadedFile } from '../../core/uploaded-file.js';
import { makeDirectory, removeFolder, syncDirectory, syncFile } from '../disk.js';
import { uploadDisplayName } from '../file-names.js';
import type { Upload, UploadContent } from '../upload.js';
import type { FolderLayout } from './folder-layout.js';

const WRITE_BUFFER_BYTES = 1024 * 1024;

/** An upload in a folder of its own, where each file is named by its index. */
export class LocalUpload implements Upload {
  readonly files: UploadedFile[] = [];
  private readonly directory: string;

  constructor(
    readonly id: string,
    private readonly layout: FolderLayout,
  ) {
    this.directory = layout.upload(id);
  }

  async add(field: string, name: string, content: UploadContent): Promise<void> {
    await makeDirectory(this.directory);
    const hash = createHash('sha256');
    let size = 0;
    async function* hashAndCount() {
      for await (const bytes of content) {
        hash.update(bytes);
        size += bytes.length;
        yield bytes;
      }
    }
    const path = this.pathOf(this.files.length);
    await pipeline(hashAndCount, createWriteStream(path, { highWaterMark: WRITE_BUFFER_BYTES }));
    this.files.push({ field, name: uploadDisplayName(name), size, sha256: hash.digest('hex') });
  }

  dropLast(): void {
    this.files.pop();
  }

  readText(index: number): Promise<string> {
    return readFile(this.pathOf(index), 'utf8');
  }

  async sync(): Promise<void> {
    for (const index of this.files.keys()) {
      await syncFile(this.pathOf(index));
    }
    if (this.files.length > 0) {
      await syncDirectory(this.directory);
    }
  }

  assertPresent(): Promise<void> {
    return access(this.directory);
  }

  discard(): Promise<void> {
    return removeFolder(this.directory);
  }

  private pathOf(index: number): string {
    return this.layout.uploadedFile(this.id, index);
  }
}
