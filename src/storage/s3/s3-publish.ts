import { mkdir, mkdtemp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { FatalError } from '../../core/errors.js';
import type { Bucket } from '../bucket/bucket.js';
import { digestOf, removeFolder, sizeOf } from '../disk.js';
import { forEachFile } from '../for-each-file.js';
import type { BuildFiles, Publication, PublishedFile } from '../instance-files.js';
import { type Manifest, MANIFEST_NAME } from '../local/publish-version.js';
import { claimNames, type ClaimRegister } from '../name-claims.js';
import { ignoring } from '../system-errors.js';
import type { ListedOutputs } from './listed-outputs.js';

/** One version of one stream's files. */
export interface StreamVersion {
  readonly bucket: Bucket;
  readonly outputs: ListedOutputs;
  readonly workPrefix: string;
  readonly streamKey: string;
  readonly version: number;
  /** A local folder in which drafts can be built. */
  readonly draftsDirectory: string;
}

/**
 * Builds a stream's finished files and stores them. Former owners may be running this too. Each stores its files under
 * keys that depend on their content, and the first to create the version's manifest decides for all which ones count.
 */
export async function publishToBucket<Note>(
  stream: StreamVersion,
  build: BuildFiles<Note>,
): Promise<Publication<Note>> {
  const { bucket, outputs } = stream;
  const versionPrefix = `${stream.workPrefix}${stream.streamKey}/version-${stream.version}/`;
  const manifestKey = versionPrefix + MANIFEST_NAME;
  const ownBuild = (await bucket.has(manifestKey)) ? undefined : await buildVersion(stream, manifestKey, build);
  if (ownBuild) {
    return ownBuild;
  }

  const text = await bucket.read(manifestKey);
  if (!text) {
    throw new FatalError('Another process has taken this step over and written its files.');
  }
  const manifest = JSON.parse(text.toString()) as Manifest<Note>;
  const files = manifest.files.map((file) => ({ ...file, path: join(outputs.directory, file.name) }));
  await forEachFile(files.entries(), async ([index, file]) => {
    // In a data folder that was copied here, the file may not have been moved out of its version's folder yet.
    const [key, outputFolderKey] = outputs.keysOf(file);
    await outputs.fetch(file, undefined, [key, versionPrefix + index, outputFolderKey]);
    if ((await sizeOf(file.path)) !== file.size) {
      throw new FatalError(`${file.name} was changed or deleted before its step had ended. Launch the job again.`);
    }
  });
  return { files, note: manifest.note };
}

/** Resolves to undefined if another owner has got there first. */
async function buildVersion<Note>(
  stream: StreamVersion,
  manifestKey: string,
  build: BuildFiles<Note>,
): Promise<Publication<Note> | undefined> {
  const { bucket, outputs } = stream;
  await mkdir(stream.draftsDirectory, { recursive: true });
  const draftDirectory = await mkdtemp(join(stream.draftsDirectory, 'draft-'));
  const pathOf = (index: number) => join(draftDirectory, String(index));
  try {
    const { names: wantedNames, note } = await build(pathOf);
    const claimedNames = await claimNames(await claimRegisterOf(stream), stream.streamKey, wantedNames);
    const manifest: Manifest<Note> = { files: [], note };
    const files: PublishedFile[] = [];
    await forEachFile(claimedNames.entries(), async ([index, name]) => {
      const entry = { name, wanted: wantedNames[index]!, ...(await digestOf(pathOf(index))) };
      manifest.files[index] = entry;
      files[index] = { ...entry, path: join(outputs.directory, name) };
      await outputs.publish(files[index], pathOf(index));
    });
    if ((await bucket.write(manifestKey, JSON.stringify(manifest), { IfNoneMatch: '*' })) === undefined) {
      return undefined;
    }
    await forEachFile(files.entries(), ([index, file]) => outputs.moveIn(file, pathOf(index)));
    return { files, note };
  } finally {
    await removeFolder(draftDirectory);
  }
}

async function claimRegisterOf({ bucket, outputs, workPrefix }: StreamVersion): Promise<ClaimRegister> {
  return {
    existingNames: (await readdir(outputs.directory).catch(ignoring('ENOENT'))) ?? [],
    async claim(claimName, claimant, mayCreate) {
      const key = `${workPrefix}names/${claimName}`;
      const isCreated = mayCreate && (await bucket.write(key, claimant, { IfNoneMatch: '*' })) !== undefined;
      return isCreated ? claimant : (await bucket.read(key))?.toString();
    },
  };
}
