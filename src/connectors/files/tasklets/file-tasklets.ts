import { createReadStream } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { FatalError } from '../../../core/errors.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { identifyCall } from '../../../core/step/step-attempt.js';
import { makeDirectory } from '../../../storage/disk.js';
import type { BuildFiles } from '../../../storage/instance-files.js';
import { publishFiles } from '../../../storage/run-files.js';
import { withFatalDiskErrors } from '../../../storage/system-errors.js';
import { writeZip, type ZipEntry } from '../write/zip.js';
import { copyDurably, hasContentOf } from './copy-file.js';
import { type FileSource, folderSource, type ListedFile, outputSource } from './file-sources.js';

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

/** An archive is not built from commits, so it has only one version. */
const ARCHIVE_VERSION = 0;

/** A tasklet that moves files into a folder. Output files leave the execution's list. */
export function moveFiles(options: MoveFilesOptions): FileTasklet {
  const { to, overwrite = false } = options;
  return (run) =>
    withFatalDiskErrors(`move files to ${to}`, async () => {
      await makeDirectory(to);
      const destination = await realpath(to);
      const source = sourceOf(options, run);
      for await (const listed of matchingFiles(source, options, run)) {
        const file = await source.load(listed);
        if ((await realpath(dirname(file.path))) === destination) {
          throw new FatalError(`Cannot move ${file.name} to ${to}: it is in that folder already.`);
        }
        await copyDurably(file, join(to, basename(file.path)), overwrite);
        await source.delete(file);
      }
    });
}

/** A tasklet that deletes files. Output files leave the execution's list. */
export function deleteFiles(options: FileSelection): FileTasklet {
  return (run) =>
    withFatalDiskErrors('delete files', async () => {
      const source = sourceOf(options, run);
      for await (const file of matchingFiles(source, options, run)) {
        await source.delete(file);
      }
    });
}

/** A tasklet that packs files into one zip file, and lists that as an output file. */
export function archiveFiles(options: ArchiveFilesOptions = {}): FileTasklet {
  const { name = 'archive.zip', from, deleteOriginals = false } = options;
  return (run) =>
    withFatalDiskErrors(`make ${name}`, async () => {
      const source = sourceOf(options, run);
      const build: BuildFiles<Omit<StoredFile, 'path'>[]> = async (pathOf) => {
        const files: StoredFile[] = [];
        for await (const file of matchingFiles(source, options, run)) {
          files.push(await source.load(file));
        }
        await writeZip(pathOf(0), files.map(toZipEntry));
        return { names: [name], note: files.map(({ name, size, sha256 }) => ({ name, size, sha256 })) };
      };
      // A replay gets the first try's archive and list, so it deletes nothing that has arrived since.
      const archived = await publishFiles(run, ARCHIVE_VERSION, build, streamKeyOfArchive(run));
      if (!deleteOriginals) {
        return;
      }
      const archivedByName = new Map(archived?.map((file) => [file.name, file]));
      for await (const file of matchingFiles(source, options, run)) {
        const original = archivedByName.get(file.name);
        if (!original) {
          continue;
        }
        // An output file never changes, but a file in a user's folder may have been replaced since it was archived.
        const isUnchanged = from === undefined || (await hasContentOf(file.path, original));
        if (isUnchanged) {
          await source.delete(file);
        }
      }
    });
}

/** Gives each archive of a step a stream of its own. The first has the step's, under which stored runs know it. */
function streamKeyOfArchive(run: StepRun): string {
  const { round, occurrence } = identifyCall(run, 'archiveFiles');
  const isFirst = !round && occurrence === 0;
  return isFirst ? run.streamKey : `${run.streamKey}-${round ?? 'step'}-${occurrence}`;
}

function sourceOf(selection: FileSelection, run: StepRun): FileSource {
  // Falling back to the output files or the working directory would move or delete the wrong ones.
  if ('from' in selection && !selection.from) {
    throw new FatalError('`from` is empty. Name a folder, or leave it out.');
  }
  return selection.from === undefined ? outputSource(run) : folderSource(selection.from);
}

async function* matchingFiles(source: FileSource, selection: FileSelection, run: StepRun): AsyncGenerator<ListedFile> {
  const { match = () => true } = selection;
  for await (const file of source.list()) {
    run.signal.throwIfAborted();
    const isMatch = typeof match === 'function' ? match(file.name) : file.name.search(match) >= 0;
    if (isMatch) {
      yield file;
    }
  }
}

function toZipEntry({ path, size }: StoredFile): ZipEntry {
  return { name: basename(path), size, open: () => createReadStream(path) };
}
