import { opendir, readdir, rename, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { repositoryId } from '../../repository/cluster.js';
import { Deletions, INSTANCES_AT_ONCE } from '../../repository/deletions.js';
import { isId } from '../../repository/ids.js';
import { DataFolder, removeFolder } from '../../storage/data-folder.js';
import { ignoring } from '../../storage/disk.js';
import { Retention } from './retention.js';

const MARK = '.repository-';
const ASIDE = '.orphan';

/** Removes the folders that crashes leave: uploads that no launch took, and work folders that no run needs. */
@Injectable()
export class Orphans {
  private readonly deletions: Deletions;

  constructor(
    private readonly database: Database,
    private readonly folder: DataFolder,
    private readonly retention: Retention,
  ) {
    this.deletions = new Deletions(database);
  }

  /** Notes in the data folder, if there is one, that this repository has files there. */
  async markFolder(): Promise<void> {
    const mark = join(this.folder.root, MARK + (await repositoryId(this.database)));
    await writeFile(mark, '', { flag: 'wx' }).catch(ignoring('EEXIST', 'ENOENT'));
  }

  /** Leaves alone what was written to after `time`: another process may be at it. */
  async sweep(time: number): Promise<void> {
    await this.markFolder();
    // After a change of database, what this repository does not know may well be the other one's.
    const entries = (await readdir(this.folder.root).catch(ignoring('ENOENT'))) ?? [];
    const isAlone = entries.filter((name) => name.startsWith(MARK)).length === 1;

    for await (const ids of idsIn(this.folder.work())) {
      const states = await this.deletions.statesOf(ids);
      for (const id of ids) {
        const state = states.get(id);
        const isUnused = state ? this.retention.isOver(state) : isAlone;
        if (isUnused && (await isOlder(this.folder.work(id), time))) await removeFolder(this.folder.work(id));
      }
    }
    if (!isAlone) return;
    for await (const ids of idsIn(this.folder.uploads(), ASIDE)) for (const id of ids) await this.settleUpload(id);
    for await (const ids of idsIn(this.folder.uploads())) {
      const taken = await this.deletions.takenUploads(ids);
      for (const id of ids) {
        const path = this.folder.uploads(id);
        if (taken.has(id) || !(await isOlder(path, time))) continue;
        await rename(path, path + ASIDE).catch(ignoring('ENOENT'));
        await this.settleUpload(id);
      }
    }
  }

  /**
   * An upload is put aside before the last look at the repository, and a launch looks at its files after its commit. So
   * even a launch that froze for hours is either seen here, or sees that its files are gone and is not accepted.
   */
  private async settleUpload(id: string): Promise<void> {
    const path = this.folder.uploads(id);
    if ((await this.deletions.takenUploads([id])).has(id)) await rename(path + ASIDE, path).catch(ignoring('ENOENT'));
    else await removeFolder(path + ASIDE);
  }
}

/** The ids that name entries of a folder, some at a time. Anything else there is not ours. */
async function* idsIn(path: string, suffix = ''): AsyncGenerator<string[]> {
  const ids: string[] = [];
  for await (const { name } of (await opendir(path).catch(ignoring('ENOENT'))) ?? []) {
    const id = name.slice(0, name.length - suffix.length);
    if (name.endsWith(suffix) && isId(id)) ids.push(id);
    if (ids.length === INSTANCES_AT_ONCE) yield ids.splice(0);
  }
  if (ids.length > 0) yield ids;
}

/** Whether the folder and all directly in it were last written before `time`. */
async function isOlder(path: string, time: number): Promise<boolean> {
  const names = (await readdir(path).catch(ignoring('ENOENT', 'ENOTDIR'))) ?? [];
  for (const name of ['.', ...names]) {
    const found = await stat(join(path, name)).catch(ignoring('ENOENT'));
    if (!found || found.mtimeMs >= time) return false;
  }
  return true;
}
