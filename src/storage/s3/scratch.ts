import { randomUUID } from 'node:crypto';
import { existsSync, renameSync } from 'node:fs';
import { mkdir, readdir, rm, stat, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FatalError } from '../../core/errors.js';
import { exists, removeFolder } from '../disk.js';
import { renameWithRetry } from '../rename.js';
import { lockScratchFolder, removeAbandonedFolders, type ScratchLock, unlock } from './scratch-lock.js';

const MINUTE = 60_000;
/** How long a copy that no run holds stays after it was last asked for. */
export const COPY_LIFETIME_MS = 60 * MINUTE;

interface HeldFolder {
  holders: number;
  removal?: NodeJS.Timeout;
  /** The latest time until which a holder wanted the folder kept. */
  keepUntil: number;
  readonly onRemoved?: () => void;
}

/** This process's space for local copies. Nothing in it is needed after a crash. */
export class Scratch {
  readonly root: string;
  /** Holds the copies that outlive the process, such as those whose paths the command line prints. */
  readonly copiesRoot: string;
  private readonly heldFolders = new Map<string, HeldFolder>();
  private readonly timer = setInterval(() => void this.tidy().catch(() => {}), MINUTE).unref();

  private constructor(private readonly lock: ScratchLock) {
    this.root = lock.folder;
    this.copiesRoot = join(dirname(lock.folder), 'copies');
  }

  static async open(dataFolder: string): Promise<Scratch> {
    const scratch = new Scratch(await lockScratchFolder(join(dataFolder, 'scratch')));
    await scratch.tidy();
    return scratch;
  }

  /** Keeps a folder until the returned function is called. It then stays for `lingerMs`, and while others hold it. */
  hold(folder: string, onRemoved?: () => void): (lingerMs: number) => void {
    const held = this.heldFolders.get(folder) ?? { holders: 0, keepUntil: 0, onRemoved };
    this.heldFolders.set(folder, held);
    clearTimeout(held.removal);
    held.holders++;
    return (lingerMs) => {
      held.holders--;
      held.keepUntil = Math.max(held.keepUntil, Date.now() + lingerMs);
      if (held.holders === 0) {
        held.removal = setTimeout(() => this.remove(folder), Math.max(held.keepUntil - Date.now(), 0)).unref();
      }
    };
  }

  /** Deletes a folder now, unless it is held. */
  remove(folder: string): void {
    const held = this.heldFolders.get(folder);
    if (!held || held.holders > 0 || !this.isOwned) {
      return;
    }
    clearTimeout(held.removal);
    // The rename is synchronous, so that a new holder never finds the folder half deleted.
    const trash = join(this.root, `trash-${randomUUID()}`);
    try {
      renameSync(folder, trash);
      removeFolder(trash).catch(() => {});
    } catch {
      // Either there is no such folder, or it stays until the process ends.
    }
    this.heldFolders.delete(folder);
    held.onRemoved?.();
  }

  /** Has `write` write a temporary file, and moves that to `path` if it has done so. */
  async writeAtomically<Result>(path: string, write: (temporary: string) => Promise<Result>): Promise<Result> {
    await mkdir(this.root, { recursive: true });
    await mkdir(dirname(path), { recursive: true });
    const temporary = join(this.root, `partial-${randomUUID()}`);
    try {
      const result = await write(temporary);
      if (await exists(temporary)) {
        await renameWithRetry(temporary, path);
      }
      return result;
    } finally {
      await rm(temporary, { force: true });
    }
  }

  /** False once the space has been wiped, or another process has taken this one for dead. */
  private get isOwned(): boolean {
    return existsSync(this.lock.lockFile);
  }

  /** Throws if the space has been wiped. A file that is missing then was not deleted by its job. */
  assertIntact(): void {
    if (!this.isOwned) {
      throw new FatalError(`${dirname(this.root)} was emptied while this process was using it. Restart the process.`);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    const heldFolders = [...this.heldFolders.values()];
    for (const { removal } of heldFolders) {
      clearTimeout(removal);
    }
    // A run that has outlasted the shutdown still uses its files. They are deleted once this process has ended.
    if (this.isOwned && heldFolders.every(({ holders }) => holders === 0)) {
      await unlock(this.lock);
    }
  }

  private async tidy(): Promise<void> {
    const now = new Date();
    await utimes(this.lock.lockFile, now, now);
    await removeAbandonedFolders(dirname(this.root));
    for (const name of await readdir(this.copiesRoot).catch(() => [])) {
      const folder = join(this.copiesRoot, name);
      const stats = await stat(folder).catch(() => undefined);
      if (stats && now.getTime() - stats.mtimeMs > COPY_LIFETIME_MS) {
        await removeFolder(folder);
      }
    }
  }
}
