import { mkdtemp, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { FatalError } from '../core/errors.js';
import type { StepRun, StoredFile } from '../core/run.js';
import { digestOf, forEachFile, ignoring, makeDirectory, syncDirectory, syncFile } from './disk.js';
import { safeFileName } from './file-names.js';
import { claimNames } from './name-claims.js';

const MANIFEST = 'manifest.json';

/** What was built: the wanted name of each file, and any JSON to get back from a later call. */
export interface Built<Note> {
  readonly names: readonly string[];
  readonly note?: Note;
}

/** Writes file number `index`, from 0, to `pathOf(index)`. */
export type Build<Note> = (pathOf: (index: number) => string) => Promise<Built<Note>>;

interface Manifest<Note> {
  readonly files: (Omit<StoredFile, 'path'> & { readonly wanted: string })[];
  readonly note?: Note;
}

/**
 * Builds a stream's finished files, moves them into the output folder and lists them. `version` counts the commits
 * that they are built from.
 *
 * Former owners may be running this too. Each builds in a folder of its own, and the first to rename that folder to
 * `version-N` settles the bytes of that version for all. A file is moved out of there only once, so it is never
 * replaced, except by a later version.
 */
export async function publishFiles<Note>(run: StepRun, version: number, build: Build<Note>): Promise<Note | undefined> {
  const home = join(run.output.workDirectory, run.streamKey);
  const edition = join(home, `version-${version}`);
  await makeDirectory(home);
  if (!(await stat(edition).catch(ignoring('ENOENT')))) await buildEdition(run, home, edition, build);
  await revokeOlderEditions(home, version);

  const { files, note } = JSON.parse(await readFile(join(edition, MANIFEST), 'utf8')) as Manifest<Note>;
  const { directory } = run.output;
  await makeDirectory(directory);
  await forEachFile(files.entries(), async ([index, { name, size }]) => {
    await rename(join(edition, String(index)), join(directory, name)).catch(ignoring('ENOENT'));
    if ((await stat(join(directory, name)).catch(ignoring('ENOENT')))?.size !== size) {
      throw new FatalError(`${name} was changed or deleted before its step had ended. Launch the job again.`);
    }
  });
  await syncDirectory(directory);
  for (const { name, size, sha256 } of files) run.output.add({ name, path: join(directory, name), size, sha256 });

  const [first, ...more] = files.filter(({ name, wanted }) => name !== safeFileName(wanted));
  if (first) {
    const others = more.length > 0 ? `, and ${more.length} more were numbered likewise` : '';
    run.warn(`${safeFileName(first.wanted)}: the name was taken, so this file is ${first.name}${others}`);
  }
  return note;
}

async function buildEdition<Note>(run: StepRun, home: string, edition: string, build: Build<Note>): Promise<void> {
  const draft = await mkdtemp(join(home, 'draft-'));
  const pathOf = (index: number) => join(draft, String(index));
  try {
    const { names: wanted, note } = await build(pathOf);
    const manifest: Manifest<Note> = { files: [], note };
    await forEachFile((await claimNames(run, wanted)).entries(), async ([index, name]) => {
      const [digest] = await Promise.all([digestOf(pathOf(index)), syncFile(pathOf(index))]);
      manifest.files[index] = { name, wanted: wanted[index]!, ...digest };
    });
    await writeFile(join(draft, MANIFEST), JSON.stringify(manifest), { flush: true });
    await syncDirectory(draft);
    await rename(draft, edition).catch(ignoring('ENOTEMPTY', 'EEXIST'));
    await syncDirectory(home);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

/** Each owner makes its edition before it looks for others, so of any two at least one sees the other. */
async function revokeOlderEditions(home: string, version: number): Promise<void> {
  for (const entry of await readdir(home)) {
    const other = Number(/^version-(\d+)$/.exec(entry)?.[1]);
    if (other > version) throw new FatalError('Another process has taken this step over and written its files.');
    if (other < version) {
      const files = (await readdir(join(home, entry))).filter((name) => name !== MANIFEST);
      await forEachFile(files, (name) => rm(join(home, entry, name), { force: true }));
    }
  }
}
