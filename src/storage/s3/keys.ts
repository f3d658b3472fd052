// The keys of a store, below its prefix. Apart from `files/` and `quarantine/`, they are the paths of a data folder, so a
// data folder that is copied into the bucket goes on working.
import { createHash } from 'node:crypto';
import type { StoredFile } from '../../core/run.js';

export const UPLOADS = 'uploads/';
export const WORK = 'work/';
export const QUARANTINE = 'quarantine/';
export const REPOSITORY_MARKER = '.repository-';

const VERSION_LENGTH = 32;

export const uploadPrefix = (uploadId: string) => `${UPLOADS}${uploadId}/`;
export const workPrefix = (instanceId: string) => `${WORK}${instanceId}/`;
/** Holds what is in an output folder without being listed, and the listed files of a copied data folder. */
export const outputFolderPrefix = (instanceId: string) => `output/${instanceId}/`;
export const listedFilesPrefix = (instanceId: string) => `files/${instanceId}/`;

/** Tells the contents of a file apart. It is hashed again because `sha256` may come from the job's own code. */
export function versionOf({ size, sha256 }: Pick<StoredFile, 'size' | 'sha256'>): string {
  return createHash('sha256').update(`${size} ${sha256}`).digest('hex').slice(0, VERSION_LENGTH);
}

/**
 * The key of a listed output, and then the key that it has if it came with a data folder. The first depends on the
 * content, so a stalled worker can never replace the bytes that the repository lists.
 */
export function outputKeys(instanceId: string, relativePath: string, version: string): [string, string] {
  return [`${listedFilesPrefix(instanceId)}${version}/${relativePath}`, outputFolderPrefix(instanceId) + relativePath];
}

/** Whether a key is in one of the store's folders. Others may use the same prefix. */
export function isStoreKey(key: string): boolean {
  return /^(uploads|work|output|files)\/[0-9a-z]{16}\//.test(key);
}

/** Whether a path in a work folder is a spool, a journal, a claim, a version or an unpacked input, which look after themselves. */
export function isInternalWorkPath(path: string): boolean {
  return /^(names\/[0-9a-f]{64}$|unzipped-[0-9a-f-]{36}$|[0-9a-f]{32}[^/]*\/([0-9a-f]{16}\.spool|journal\/|version-\d+\/|draft-\w{6}\/))/.test(
    path,
  );
}
