import { join } from 'node:path';
import { FatalError } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import { identifyCall } from '../../core/step/step-attempt.js';

/** The options that say which files a download takes. */
interface Selection {
  readonly from: string;
  readonly match?: string | RegExp;
  readonly marker?: string;
}

/** A folder on an SFTP server, or a prefix in a bucket. */
interface RemoteFolder {
  /** Names the target in messages. */
  readonly label: string;
  /** The names to fetch. See `selectNames`. */
  listMatching(): Promise<string[]>;
  /** Fetches files into work files. Their paths are relative to the work folder. */
  fetch(names: readonly string[]): Promise<StoredFile[]>;
}

/**
 * The fetched files are kept in the job's context, under a key for each step. Their paths are relative to the work
 * folder, since the data folder may move.
 */
type Downloads = Record<string, StoredFile[] | undefined>;
const contextKeyOf = (stepName: string) => `sftpDownload ${stepName}`;

/** How far one download has come. It is stored in the step's context, under names that are the same for buckets. */
interface Download {
  /** Tells the downloads of one step apart by their options. */
  sftpSource?: string;
  /** The files that are left to fetch, once the folder has been listed. */
  sftpPending?: string[];
}

/** The number of files is limited because their list is kept in the job's context, which has a size limit. */
const MAX_FILES = 1000;
const FILES_PER_ROUND = 20;

/** One round of a download tasklet. The first lists the folder, and each later one fetches a few files. */
export async function runDownloadRound(
  run: StepRun,
  selection: Selection,
  folder: RemoteFolder,
): Promise<void | 'continue'> {
  const download = downloadOf(run, selection);
  const downloads = run.jobContext as Downloads;
  const key = contextKeyOf(run.stepName);
  if (!download.sftpPending) {
    download.sftpPending = await folder.listMatching();
    // The step's first download drops the files of an earlier pass of a loop.
    if (download === run.stepContext) {
      downloads[key] = [];
    }
    if (download.sftpPending.length === 0) {
      run.warn(`${folder.label}: there was no file to fetch`);
    }
  } else {
    const names = download.sftpPending.slice(0, FILES_PER_ROUND);
    const fetched = await folder.fetch(names);
    downloads[key] = [...(downloads[key] ?? []), ...fetched];
    download.sftpPending = download.sftpPending.slice(names.length);
  }
  return download.sftpPending.length > 0 ? 'continue' : undefined;
}

/** Finds or adds the download with these options. The step's first is its context itself, and further ones are listed. */
function downloadOf(run: StepRun, { from, match, marker }: Selection): Download {
  const context = run.stepContext as Download & { sftpMore?: Download[] };
  const sftpSource = JSON.stringify([from, String(match), marker]);
  const { occurrence } = identifyCall(run, 'sftpDownload');
  const known = [context, ...(context.sftpMore ?? [])].find((download) => download.sftpSource === sftpSource);
  if (known) {
    return known;
  }
  // A restart may have changed the options of an unfinished download, to go on from a mirror for example.
  const isFirstResumed = occurrence === 0 && Boolean(context.sftpPending?.length);
  if (context.sftpSource === undefined || isFirstResumed) {
    context.sftpSource = sftpSource;
    return context;
  }
  const download = { sftpSource };
  context.sftpMore = [...(context.sftpMore ?? []), download];
  return download;
}

/** The files that the step `stepName` fetched, by name. They are deleted once the instance completes or is abandoned. */
export function downloadedFiles(run: Pick<StepRun, 'jobContext' | 'output'>, stepName: string): StoredFile[] {
  const files = (run.jobContext as Downloads)[contextKeyOf(stepName)];
  if (!files) {
    throw new FatalError(`No step "${stepName}" has run sftpDownload or s3Download before this one.`);
  }
  return files.map((file) => ({ ...file, path: join(run.output.workDirectory, file.path) }));
}

/** Chooses the files to fetch among the names in a folder, and sorts them. */
export function selectNames(
  allNames: readonly string[],
  { match = /^[^.]/, marker }: Selection,
  folderName: string,
): string[] {
  const present = new Set(allNames);
  const names = [...present]
    .filter((name) => (typeof match === 'string' ? name === match : name.search(match) >= 0))
    .filter((name) => !marker || present.has(name + marker));
  if (typeof match === 'string' && names.length === 0) {
    const missingName = present.has(match) ? match + marker : match;
    throw new FatalError(`${missingName} is not in ${folderName}`);
  }
  if (names.length > MAX_FILES) {
    throw new FatalError(`${names.length} files match, and one step fetches ${MAX_FILES} at most. Narrow "match".`);
  }
  return names.sort();
}
