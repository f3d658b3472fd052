import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { StoredFile } from '../../core/run.js';
import { makeDirectory, removeFolder, syncDirectory, syncFile } from '../disk.js';
import type { BuildFiles, InstanceFiles, Publication } from '../instance-files.js';
import type { JournalFiles } from '../journal-files.js';
import type { Spool, SpoolEnd } from '../spool.js';
import { LocalJournalFiles } from './local-journal-files.js';
import { LocalSpool } from './local-spool.js';
import { publishVersion } from './publish-version.js';

/** An instance's files in two folders on disk. Each stream has a folder of its own in the work folder. */
export class LocalInstanceFiles implements InstanceFiles {
  constructor(
    readonly directory: string,
    readonly workDirectory: string,
  ) {}

  openSpool<Index>(streamKey: string, committedEnd: SpoolEnd | null): Spool<Index> {
    return new LocalSpool(join(this.workDirectory, streamKey), committedEnd);
  }

  openJournal(streamKey: string): JournalFiles {
    return new LocalJournalFiles(join(this.workDirectory, streamKey, 'journal'));
  }

  async saveWorkFile<Result>(fileName: string, write: (path: string) => Promise<Result>): Promise<Result> {
    const path = join(this.workDirectory, fileName);
    await makeDirectory(this.workDirectory);
    try {
      const result = await write(path);
      await syncFile(path);
      await syncDirectory(this.workDirectory);
      return result;
    } catch (error) {
      await rm(path, { force: true });
      throw error;
    }
  }

  publish<Note>(streamKey: string, version: number, build: BuildFiles<Note>): Promise<Publication<Note>> {
    const stream = { streamKey, outputDirectory: this.directory, workDirectory: this.workDirectory };
    return publishVersion(stream, version, build);
  }

  deleteOutput(file: StoredFile): Promise<void> {
    return rm(file.path, { force: true });
  }

  deleteWorkFiles(): Promise<void> {
    return removeFolder(this.workDirectory);
  }

  async deleteAll(): Promise<void> {
    await removeFolder(this.directory);
    await this.deleteWorkFiles();
  }
}
