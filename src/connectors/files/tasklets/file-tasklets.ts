import { createReadStream } from 'node:fs';
import { readdir, realpath, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { FatalError } from '../../../core/errors.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { digestOf, ignoring, makeDirectory, onDisk } from '../../../storage/disk.js';
import { holds, moveFile } from '../../../storage/move-file.js';
import { publishFiles } from '../../../storage/publish.js';
import { writeZip } from '../write/zip.js';

/** Which files a tasklet works on. */
export interface FileSelection {
  /** A folder whose own files are taken, apart from links and hidden ones. Default: the output files so far. */
  readonly from?: string;
  /** Chooses by name. Default: all. */
  readonly match?: RegExp | ((name: string) => boolean);
}

/** Options of `moveFiles`. */
export interface MoveFilesOptions extends FileSelection {
  /** The folder to move them to. It is made if need be. */
  readonly to: string;
  /** Replaces a file of the same name and other content. Otherwise the step fails. */
  readonly overwrite?: boolean;
}

/** Options of `archiveFiles`. */
export interface ArchiveFilesOptions extends FileSelection {
  /** The name of the zip file, which becomes an output file. Default: `archive.zip`. */
  readonly name?: string;
  /** Deletes the files once they are in the archive. */
  readonly deleteOriginals?: boolean;
}

type FileTasklet = (run: StepRun) => Promise<void>;
type Chosen = Pick<StoredFile, 'name' | 'path'> & Partial<StoredFile>;

/** A tasklet that moves files into a folder. Output files leave the execution's list. */
export function moveFiles(options: MoveFilesOptions): FileTasklet {
  const { to, overwrite = false } = options;
  return (run) =>
    onDisk(`move files to ${to}`, async () => {
      await makeDirectory(to);
      const destination = await realpath(to);
      for await (const file of select(options, run)) {
        if ((await realpath(dirname(file.path))) === destination) {
          throw new FatalError(`Cannot move ${file.name} to ${to}: it is in that folder already.`);
        }
        await moveFile(await described(file), join(to, basename(file.path)), overwrite);
        if (options.from === undefined) run.output.remove(file.name);
      }
    });
}

/** A tasklet that deletes files. Output files leave the execution's list. */
export function deleteFiles(options: FileSelection): FileTasklet {
  return (run) =>
    onDisk('delete files', async () => {
      for await (const file of select(options, run)) {
        await rm(file.path, { force: true });
        if (options.from === undefined) run.output.remove(file.name);
      }
    });
}

/** A tasklet that packs files into one zip file, and lists that as an output file. */
export function archiveFiles(options: ArchiveFilesOptions = {}): FileTasklet {
  const { name = 'archive.zip', from, deleteOriginals = false } = options;
  return (run) =>
    onDisk(`make ${name}`, async () => {
      // A second run gets the first one's archive and list, so it deletes nothing that has arrived since.
      const packed = await publishFiles(run, 0, async (pathOf) => {
        const files: StoredFile[] = [];
        for await (const file of select(options, run)) files.push(await described(file));
        await writeZip(
          pathOf(0),
          files.map((file) => ({
            name: basename(file.path),
            size: file.size,
            open: () => createReadStream(file.path),
          })),
        );
        return { names: [name], note: files.map(({ name, size, sha256 }) => ({ name, size, sha256 })) };
      });
      if (!deleteOriginals) return;
      const byName = new Map(packed?.map((file) => [file.name, file]));
      for await (const file of select(options, run)) {
        const original = byName.get(file.name);
        if (!original || (from !== undefined && !(await holds(file.path, original)))) continue;
        await rm(file.path, { force: true });
        if (from === undefined) run.output.remove(file.name);
      }
    });
}

async function* select(selection: FileSelection, run: StepRun): AsyncGenerator<Chosen> {
  const { from, match = () => true } = selection;
  // Falling back to the output files or the working directory would move or delete the wrong ones.
  if ('from' in selection && !from) throw new FatalError('`from` is empty. Name a folder, or leave it out.');
  for await (const file of from === undefined ? run.output.list() : await filesIn(from)) {
    run.signal.throwIfAborted();
    if (typeof match === 'function' ? match(file.name) : file.name.search(match) >= 0) yield file;
  }
}

async function filesIn(folder: string): Promise<Chosen[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(ignoring('ENOENT'));
  if (!entries) throw new FatalError(`The folder ${resolve(folder)} does not exist.`);
  const names = entries.filter((entry) => entry.isFile() && !entry.name.startsWith('.')).map(({ name }) => name);
  return names.sort().map((name) => ({ name, path: join(folder, name) }));
}

async function described({ name, path, size, sha256 }: Chosen): Promise<StoredFile> {
  return { name, path, ...(size === undefined || sha256 === undefined ? await digestOf(path) : { size, sha256 }) };
}
