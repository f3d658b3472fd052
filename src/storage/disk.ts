import { createHash } from 'node:crypto';
import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { forEachConcurrently } from '../core/concurrency.js';
import { FatalError, messageOf } from '../core/errors.js';

const FILES_AT_ONCE = 8;

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** For `.catch`: turns the given system errors into `undefined`. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes(codeOf(error) ?? '')) throw error;
  };
}

/** Runs file work so that a fault of the disk says what was being done, and can never pass for a bad record. */
export async function onDisk<Result>(doing: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    const full = codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
    const cause = full ? 'the disk is full. Free some space and restart the execution.' : messageOf(error);
    throw new FatalError(`Cannot ${doing}: ${cause}`, { cause: error });
  }
}

/** Appends the pieces without joining them first, and returns their length. */
export async function appendPieces(handle: FileHandle, pieces: readonly Buffer[]): Promise<number> {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const { bytesWritten } = await handle.writev(pieces);
  // A disk that fills up takes a part without an error. The error comes with the rest.
  if (bytesWritten < length) await handle.appendFile(Buffer.concat(pieces).subarray(bytesWritten));
  return length;
}

export async function syncFile(path: string): Promise<void> {
  // Windows syncs only what is open for writing; elsewhere that would fail on a read-only file.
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

export async function makeDirectory(path: string): Promise<void> {
  const first = await mkdir(path, { recursive: true });
  if (first === undefined) return;
  for (let made = resolve(path); made.length >= resolve(first).length; made = dirname(made)) {
    await syncDirectory(dirname(made));
  }
}

export async function digestOf(path: string): Promise<{ size: number; sha256: string }> {
  const handle = await open(path);
  try {
    const hash = createHash('sha256');
    const buffer = Buffer.allocUnsafe(Math.min((await handle.stat()).size + 1, 1 << 20));
    for (let size = 0; ;) {
      const { bytesRead } = await handle.read(buffer);
      if (bytesRead === 0) return { size, sha256: hash.digest('hex') };
      hash.update(buffer.subarray(0, bytesRead));
      size += bytesRead;
    }
  } finally {
    await handle.close();
  }
}

/** Works on a few files at a time. After a failure it starts no more, and waits for those under way. */
export function forEachFile<T>(files: Iterable<T>, work: (file: T) => Promise<unknown>): Promise<void> {
  const list = [...files];
  return forEachConcurrently(list.length, FILES_AT_ONCE, async (index) => void (await work(list[index]!)));
}
