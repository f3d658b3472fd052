import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { StoredFile } from '../core/run.js';
import type { UploadedFile } from '../core/uploaded-file.js';

/** The layout of the data folder. Every name in it is an id of ours, never a user's text. */
export class DataFolder {
  readonly root: string;

  constructor(path = './data') {
    this.root = resolve(path);
  }

  get defaultDatabaseUrl(): string {
    return `sqlite:${join(this.root, 'chunkwise.db')}`;
  }

  uploads(uploadId = ''): string {
    return join(this.root, 'uploads', uploadId);
  }

  output(instanceId = ''): string {
    return join(this.root, 'output', instanceId);
  }

  work(instanceId = ''): string {
    return join(this.root, 'work', instanceId);
  }

  uploadedFile(uploadId: string, { name, size, sha256 }: UploadedFile, index: number): StoredFile {
    return { name, size, sha256, path: join(this.uploads(uploadId), String(index)) };
  }
}

export function removeFolder(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 3 });
}
