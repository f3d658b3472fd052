import type { OutputFiles, StepRun } from '../core/run.js';
import { safeFileName } from './file-names.js';
import type { BuildFiles, InstanceFiles, PublishedFile } from './instance-files.js';
import { LocalInstanceFiles } from './local/local-instance-files.js';

const INSTANCE_FILES = Symbol('instanceFiles');

interface RunFolders extends Pick<OutputFiles, 'directory' | 'workDirectory'> {
  readonly [INSTANCE_FILES]?: InstanceFiles;
}

/**
 * Makes the `folders` of a run's environment. The core spreads them into `run.output`, so the store reaches writers and
 * tasklets under a symbol, without the core or the public types knowing of it.
 */
export function toRunFolders(files: InstanceFiles): RunFolders {
  return { directory: files.directory, workDirectory: files.workDirectory, [INSTANCE_FILES]: files };
}

/**
 * The stored files of a run's instance. A run that was made by hand, such as the test kit's standalone run, has no store,
 * and a wrapper may have given a run other folders. The files of such a run are on the local disk, in its folders.
 */
export function instanceFilesOf(run: { readonly output: RunFolders }): InstanceFiles {
  const { directory, workDirectory, [INSTANCE_FILES]: files } = run.output;
  if (files && files.directory === directory && files.workDirectory === workDirectory) {
    return files;
  }
  return new LocalInstanceFiles(directory, workDirectory);
}

/** Publishes the files of a run's stream as `InstanceFiles.publish` does, lists them, and returns the build's note. */
export async function publishFiles<Note>(
  run: StepRun,
  version: number,
  build: BuildFiles<Note>,
  streamKey = run.streamKey,
): Promise<Note | undefined> {
  const { files, note } = await instanceFilesOf(run).publish(streamKey, version, build);
  for (const { name, path, size, sha256 } of files) {
    run.output.add({ name, path, size, sha256 });
  }
  warnOfNumberedNames(run, files);
  return note;
}

function warnOfNumberedNames(run: StepRun, files: readonly PublishedFile[]): void {
  const [first, ...more] = files.filter(({ name, wanted }) => name !== safeFileName(wanted));
  if (!first) {
    return;
  }
  const others = more.length > 0 ? `, and ${more.length} more were numbered likewise` : '';
  run.warn(`${safeFileName(first.wanted)}: the name was taken, so this file is ${first.name}${others}`);
}
