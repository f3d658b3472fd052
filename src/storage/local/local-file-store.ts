import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import type { StoredFile } from '../../core/run.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import { digestOf, removeFolder } from '../disk.js';
import type { FileInventory, FileStore } from '../file-store.js';
import type { InstanceFiles } from '../instance-files.js';
import { ignoring } from '../system-errors.js';
import type { Upload } from '../upload.js';
import { FolderLayout } from './folder-layout.js';
import { LocalInstanceFiles } from './local-instance-files.js';
import { LocalInventory } from './local-inventory.js';
import { LocalUpload } from './local-upload.js';

/** Keeps files in the data folder, which every process of a cluster must share. Jobs read them where they are. */
export class LocalFileStore implements FileStore {
  readonly inventory: FileInventory;
  private readonly layout: FolderLayout;

  constructor(root: string) {
    this.layout = new FolderLayout(root);
    this.inventory = new LocalInventory(this.layout);
  }

  beginUpload(uploadId: string): Upload {
    return new LocalUpload(uploadId, this.layout);
  }

  fetchUpload(uploadId: string, files: readonly UploadedFile[]): Promise<StoredFile[]> {
    const storedFiles = files.map(({ name, size, sha256 }, index) => {
      return { name, size, sha256, path: this.layout.uploadedFile(uploadId, index) };
    });
    return Promise.resolve(storedFiles);
  }

  async findChangedFile(uploadId: string, files: readonly UploadedFile[]): Promise<UploadedFile | undefined> {
    for (const [index, file] of files.entries()) {
      const digest = await digestOf(this.layout.uploadedFile(uploadId, index)).catch(ignoring('ENOENT'));
      if (digest && digest.sha256 !== file.sha256) {
        return file;
      }
    }
    return undefined;
  }

  deleteUpload(uploadId: string): Promise<void> {
    return removeFolder(this.layout.upload(uploadId));
  }

  forInstance(instanceId: string): InstanceFiles {
    return new LocalInstanceFiles(this.layout.output(instanceId), this.layout.work(instanceId));
  }

  openWorkspace(): undefined {
    return undefined;
  }

  withLocalCopy(file: StoredFile): Promise<StoredFile> {
    return Promise.resolve(file);
  }

  async openOutput(file: StoredFile): Promise<Readable | undefined> {
    const handle = await open(file.path).catch(ignoring('ENOENT'));
    return handle?.createReadStream();
  }
}
