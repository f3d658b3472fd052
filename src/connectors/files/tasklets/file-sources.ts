import { readdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { FatalError } from '../../../core/errors.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { digestOf } from '../../../storage/disk.js';
import { instanceFilesOf } from '../../../storage/run-files.js';
import { ignoring } from '../../../storage/system-errors.js';

/** A file in a user's folder has no size or hash until it is read. */
export type ListedFile = Pick<StoredFile, 'name' | 'path'> & Partial<StoredFile>;

/** Where a file tasklet takes its files from. */
export interface FileSource {
  list(): AsyncIterable<ListedFile>;
  /** Gives the file's size and hash. */
  load(file: ListedFile): Promise<StoredFile>;
  delete(file: ListedFile): Promise<void>;
}

/** The output files that the run's instance has listed. Deleting one also takes it off the list. */
export function outputSource(run: StepRun): FileSource {
  const instanceFiles = instanceFilesOf(run);
  return {
    list: () => run.output.list(),
    load: withDigest,
    async delete(file) {
      await instanceFiles.deleteOutput(await withDigest(file));
      run.output.remove(file.name);
    },
  };
}

/** The files directly in a user's own folder, apart from links and hidden files. */
export function folderSource(folder: string): FileSource {
  return {
    async *list() {
      const entries = await readdir(folder, { withFileTypes: true }).catch(ignoring('ENOENT'));
      if (!entries) {
        throw new FatalError(`The folder ${resolve(folder)} does not exist.`);
      }
      const visibleFiles = entries.filter((entry) => entry.isFile() && !entry.name.startsWith('.'));
      for (const name of visibleFiles.map((entry) => entry.name).sort()) {
        yield { name, path: join(folder, name) };
      }
    },
    load: withDigest,
    delete: (file) => rm(file.path, { force: true }),
  };
}

async function withDigest({ name, path, size, sha256 }: ListedFile): Promise<StoredFile> {
  if (size !== undefined && sha256 !== undefined) {
    return { name, path, size, sha256 };
  }
  return { name, path, ...(await digestOf(path)) };
}
