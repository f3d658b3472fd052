// Helpers for paths on this machine. They serve the local store, scratch files and users' own folders.
import { createHash } from 'node:crypto';
import { type FileHandle, mkdir, open, rm, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { ignoring } from './system-errors.js';

const MAX_READ_BYTES = 1024 * 1024;

/** Appends the pieces without joining them first, and returns their total length. */
export async function appendPieces(handle: FileHandle, pieces: readonly Buffer[]): Promise<number> {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const { bytesWritten } = await handle.writev(pieces);
  // A disk that fills up accepts a part of the bytes without an error. Writing the rest raises the error.
  if (bytesWritten < length) {
    await handle.appendFile(Buffer.concat(pieces).subarray(bytesWritten));
  }
  return length;
}

/** Makes the content of a file survive a power cut. */
export async function syncFile(path: string): Promise<void> {
  // Windows syncs only a file that is open for writing. Elsewhere, that mode would fail on a read-only file.
  const handle = await open(path, process.platform === 'win32' ? 'r+' : 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Makes the names in a directory survive a power cut, where the file system offers that. */
export async function syncDirectory(path: string): Promise<void> {
  await syncFile(path).catch(ignoring('EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP'));
}

/** Creates a directory and its missing parents, so that all of them survive a power cut. */
export async function makeDirectory(path: string): Promise<void> {
  const topmostCreated = await mkdir(path, { recursive: true });
  if (topmostCreated === undefined) {
    return;
  }
  for (let created = resolve(path); created.length >= resolve(topmostCreated).length; created = dirname(created)) {
    await syncDirectory(dirname(created));
  }
}

/** Deletes a directory with all that it holds, if it exists. */
export function removeFolder(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 3 });
}

/** The size of a file, or undefined if nothing is at the path. */
export async function sizeOf(path: string): Promise<number | undefined> {
  const stats = await stat(path).catch(ignoring('ENOENT'));
  return stats?.size;
}

export async function exists(path: string): Promise<boolean> {
  return (await sizeOf(path)) !== undefined;
}

/** Reads a file to find its size and hash. */
export async function digestOf(path: string): Promise<{ size: number; sha256: string }> {
  const handle = await open(path);
  try {
    const hash = createHash('sha256');
    const stats = await handle.stat();
    const buffer = Buffer.allocUnsafe(Math.min(stats.size + 1, MAX_READ_BYTES));
    let size = 0;
    for (;;) {
      const { bytesRead } = await handle.read(buffer);
      if (bytesRead === 0) {
        return { size, sha256: hash.digest('hex') };
      }
      hash.update(buffer.subarray(0, bytesRead));
      size += bytesRead;
    }
  } finally {
    await handle.close();
  }
}
