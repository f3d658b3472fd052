import type { DataFolder } from '../storage/data-folder.js';
import type { FileStore } from '../storage/file-store.js';
import { LocalFileStore } from '../storage/local/local-file-store.js';
import { FatalError, messageOf } from '../core/errors.js';
import type { BatchOptions } from './batch-options.js';

/** The bucket of `storageUrl`, or else the data folder. */
export async function openFileStore(
  { storageUrl, s3Connection }: BatchOptions,
  { root }: DataFolder,
): Promise<FileStore> {
  if (storageUrl === undefined) {
    return new LocalFileStore(root);
  }
  const { S3FileStore } = await import('../storage/s3/s3-file-store.js');
  return S3FileStore.open(storageUrl, s3Connection, root).catch((cause: unknown) => {
    throw new FatalError(`The storage URL cannot be used: ${messageOf(cause)}`, { cause });
  });
}
