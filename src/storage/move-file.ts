import { randomBytes } from 'node:crypto';
import { copyFile, link, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FatalError } from '../core/errors.js';
import type { StoredFile } from '../core/run.js';
import { codeOf, digestOf, ignoring, syncDirectory, syncFile } from './disk.js';

/**
 * Moves a file, across file systems too. The target is never seen half-written, and the source goes only once the
 * target is durable, so a move that was cut short can be made again.
 */
export async function moveFile(file: StoredFile, target: string, overwrite: boolean): Promise<void> {
  if (!(await holds(target, file))) {
    const temporary = join(dirname(target), `.${randomBytes(8).toString('hex')}.part`);
    try {
      await link(file.path, temporary).catch(() => copyFile(file.path, temporary));
      await syncFile(temporary);
      if (overwrite) await rename(temporary, target);
      else if (!(await placeNew(temporary, target)) && !(await holds(target, file))) {
        throw new FatalError(`Cannot move ${file.name}: ${target} is another file. Remove it, or set overwrite.`);
      }
    } finally {
      await rm(temporary, { force: true });
    }
  }
  await syncDirectory(dirname(target));
  await rm(file.path, { force: true });
}

/** Whether there is a file at `path` with the content of `file`. */
export async function holds(path: string, file: Pick<StoredFile, 'size' | 'sha256'>): Promise<boolean> {
  if ((await stat(path).catch(ignoring('ENOENT')))?.size !== file.size) return false;
  return (await digestOf(path)).sha256 === file.sha256;
}

/** False when the name is taken. Unlike a rename, a link cannot replace a file that has just appeared. */
async function placeNew(source: string, target: string): Promise<boolean> {
  try {
    await link(source, target);
  } catch (error) {
    if (codeOf(error) === 'EEXIST' || (await stat(target).catch(ignoring('ENOENT')))) return false;
    // This file system has no links.
    await rename(source, target);
  }
  return true;
}
