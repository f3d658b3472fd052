import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FatalError } from '../../core/errors.js';
import { digestOf, exists, makeDirectory, sizeOf, syncDirectory, syncFile } from '../disk.js';
import { forEachFile } from '../for-each-file.js';
import type { BuildFiles, Publication, PublishedFile } from '../instance-files.js';
import { claimNames } from '../name-claims.js';
import { renameWithRetry } from '../rename.js';
import { ignoring } from '../system-errors.js';
import { claimRegisterOf } from './claim-register.js';
import type { StreamLocation } from './stream-location.js';

export const MANIFEST_NAME = 'manifest.json';

/** Describes the files of a version, which are named by their indexes until they are moved to the output folder. */
export interface Manifest<Note> {
  readonly files: Omit<PublishedFile, 'path'>[];
  readonly note?: Note;
}

/**
 * Builds a stream's finished files and moves them into the output folder.
 *
 * Former owners may be running this too. Each builds in a draft folder of its own, and the first to rename that folder
 * to `version-N` decides the bytes of that version for all. A file is moved out of there only once, so it is never
 * replaced, except by a later version.
 */
export async function publishVersion<Note>(
  stream: StreamLocation,
  version: number,
  build: BuildFiles<Note>,
): Promise<Publication<Note>> {
  const streamDirectory = join(stream.workDirectory, stream.streamKey);
  const versionDirectory = join(streamDirectory, `version-${version}`);
  await makeDirectory(streamDirectory);
  if (!(await exists(versionDirectory))) {
    await buildVersion(stream, versionDirectory, build);
  }
  await revokeOlderVersions(streamDirectory, version);

  const manifest = JSON.parse(await readFile(join(versionDirectory, MANIFEST_NAME), 'utf8')) as Manifest<Note>;
  const files = manifest.files.map((file) => ({ ...file, path: join(stream.outputDirectory, file.name) }));
  await makeDirectory(stream.outputDirectory);
  await forEachFile(files.entries(), async ([index, { name, path, size }]) => {
    // The file is missing from the version's folder if an earlier call has moved it.
    await renameWithRetry(join(versionDirectory, String(index)), path).catch(ignoring('ENOENT'));
    if ((await sizeOf(path)) !== size) {
      throw new FatalError(`${name} was changed or deleted before its step had ended. Launch the job again.`);
    }
  });
  await syncDirectory(stream.outputDirectory);
  return { files, note: manifest.note };
}

/** Builds a draft and renames it to `versionDirectory`. If another owner gets there first, the draft is dropped. */
async function buildVersion<Note>(
  stream: StreamLocation,
  versionDirectory: string,
  build: BuildFiles<Note>,
): Promise<void> {
  const streamDirectory = dirname(versionDirectory);
  const draftDirectory = await mkdtemp(join(streamDirectory, 'draft-'));
  const pathOf = (index: number) => join(draftDirectory, String(index));
  try {
    const { names: wantedNames, note } = await build(pathOf);
    const claimedNames = await claimNames(await claimRegisterOf(stream), stream.streamKey, wantedNames);
    const manifest: Manifest<Note> = { files: [], note };
    await forEachFile(claimedNames.entries(), async ([index, name]) => {
      const [digest] = await Promise.all([digestOf(pathOf(index)), syncFile(pathOf(index))]);
      manifest.files[index] = { name, wanted: wantedNames[index]!, ...digest };
    });
    await writeFile(join(draftDirectory, MANIFEST_NAME), JSON.stringify(manifest), { flush: true });
    await syncDirectory(draftDirectory);
    await renameWithRetry(draftDirectory, versionDirectory).catch(ignoring('ENOTEMPTY', 'EEXIST'));
    await syncDirectory(streamDirectory);
  } finally {
    await rm(draftDirectory, { recursive: true, force: true });
  }
}

/**
 * Deletes the unpublished files of older versions, so that a stalled owner has nothing left to move, and throws if there
 * is a newer version. Each owner builds its version before it lists the others, so of any two, one sees the other.
 */
async function revokeOlderVersions(streamDirectory: string, version: number): Promise<void> {
  for (const entry of await readdir(streamDirectory)) {
    const match = /^version-(\d+)$/.exec(entry);
    if (!match) {
      continue;
    }
    const otherVersion = Number(match[1]);
    if (otherVersion > version) {
      throw new FatalError('Another process has taken this step over and written its files.');
    }
    if (otherVersion < version) {
      const olderDirectory = join(streamDirectory, entry);
      const names = await readdir(olderDirectory);
      const unpublished = names.filter((name) => name !== MANIFEST_NAME);
      await forEachFile(unpublished, (name) => rm(join(olderDirectory, name), { force: true }));
    }
  }
}
