import { mkdtemp, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeDirectory, removeFolder, syncDirectory } from '../disk.js';
import type { JournalFiles } from '../journal-files.js';
import { renameWithRetry } from '../rename.js';
import { ignoring } from '../system-errors.js';

const DRAFT_PREFIX = 'draft-';
const CONTENT_NAME = 'content';

/** Keeps each file in a folder of its name, because renaming a folder never replaces one that has a file in it. */
export class LocalJournalFiles implements JournalFiles {
  constructor(private readonly directory: string) {}

  async readAll(): Promise<Map<string, Buffer>> {
    const files = new Map<string, Buffer>();
    const names = (await readdir(this.directory).catch(ignoring('ENOENT'))) ?? [];
    for (const name of names.filter((entry) => !entry.startsWith(DRAFT_PREFIX))) {
      const content = await readFile(join(this.directory, name, CONTENT_NAME)).catch(ignoring('ENOENT', 'ENOTDIR'));
      if (content) {
        files.set(name, content);
      }
    }
    return files;
  }

  async create(name: string, content: Buffer): Promise<boolean> {
    await makeDirectory(this.directory);
    const draft = await mkdtemp(join(this.directory, DRAFT_PREFIX));
    try {
      await writeFile(join(draft, CONTENT_NAME), content, { flush: true });
      await syncDirectory(draft);
      const renaming = renameWithRetry(draft, join(this.directory, name));
      const isCreated = await renaming.then(() => true, ignoring('ENOTEMPTY', 'EEXIST'));
      await syncDirectory(this.directory);
      return isCreated ?? false;
    } finally {
      await removeFolder(draft);
    }
  }

  delete(name: string): Promise<void> {
    return removeFolder(join(this.directory, name));
  }
}
