import { randomBytes } from 'node:crypto';
import { copyFile, link, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FatalError } from '../../../core/errors.js';
import type { StoredFile } from '../../../core/run.js';
import { digestOf, exists, sizeOf, syncDirectory, syncFile } from '../../../storage/disk.js';
import { renameWithRetry } from '../../../storage/rename.js';
import { codeOf } from '../../../storage/system-errors.js';

/**
 * The first half of a move into a user's folder, across file systems too. The target is never seen half-written, and is
 * durable when this resolves. The source is deleted only after that, so a move that was cut short can be made again.
 */
export async function copyDurably(file: StoredFile, target: string, overwrite: boolean): Promise<void> {
  if (!(await hasContentOf(target, file))) {
    await copyThroughTemporaryFile(file, target, overwrite);
  }
  await syncDirectory(dirname(target));
}

/** Whether there is a file at `path` with the content of `file`. */
export async function hasContentOf(path: string, file: Pick<StoredFile, 'size' | 'sha256'>): Promise<boolean> {
  if ((await sizeOf(path)) !== file.size) {
    return false;
  }
  const { sha256 } = await digestOf(path);
  return sha256 === file.sha256;
}

async function copyThroughTemporaryFile(file: StoredFile, target: string, overwrite: boolean): Promise<void> {
  const temporary = join(dirname(target), `.${randomBytes(8).toString('hex')}.part`);
  try {
    await link(file.path, temporary).catch(() => copyFile(file.path, temporary));
    await syncFile(temporary);
    if (overwrite) {
      await renameWithRetry(temporary, target);
      return;
    }
    const isCreated = await createUnlessTaken(temporary, target);
    if (!isCreated && !(await hasContentOf(target, file))) {
      throw new FatalError(`Cannot move ${file.name}: ${target} is another file. Remove it, or set overwrite.`);
    }
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Returns false if the name is taken. It links, because a rename would replace a file that has just appeared. */
async function createUnlessTaken(source: string, target: string): Promise<boolean> {
  try {
    await link(source, target);
  } catch (error) {
    if (codeOf(error) === 'EEXIST' || (await exists(target))) {
      return false;
    }
    // This file system has no links.
    await renameWithRetry(source, target);
  }
  return true;
}
