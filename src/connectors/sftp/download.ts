import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { FatalError, TransientError } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import { identifyCall } from '../../core/step/step-attempt.js';
import { digestOf } from '../../storage/disk.js';
import { instanceFilesOf } from '../../storage/run-files.js';
import type { RetryOptions } from './retry-options.js';
import { withSession, type Session } from './session.js';
import { SftpTargets } from './targets.js';

/** Options of `sftpDownload`. */
export interface SftpDownloadOptions extends RetryOptions {
  /** The name of one of `sftpTargets`. */
  readonly from: string;
  /** A file's name, which must then be there, or a pattern. By default every file whose name starts with no dot. */
  readonly match?: string | RegExp;
  /** A suffix such as `.done`: a file is taken only when such a file lies beside it. */
  readonly marker?: string;
}

/**
 * The fetched files are kept in the job's context, under a key for each step. Their paths are relative to the work
 * folder, since the data folder may move.
 */
type Downloads = Record<string, StoredFile[] | undefined>;
const contextKeyOf = (stepName: string) => `sftpDownload ${stepName}`;

/** How far one download has come. It is stored in the step's context. */
interface Download {
  /** Tells the downloads of one step apart by their options. */
  sftpSource?: string;
  /** The files that are left to fetch, once the folder has been listed. */
  sftpPending?: string[];
}

/** The number of files is limited because their list is kept in the job's context, which has a size limit. */
const MAX_FILES = 1000;
const FILES_PER_ROUND = 20;

/**
 * A tasklet that fetches files from an SFTP target, for later steps to find with `downloadedFiles`. The folder is
 * listed once, and a restart fetches only what is missing. The server's files are left as they are.
 */
export function sftpDownload(options: SftpDownloadOptions): (run: StepRun) => Promise<void | 'continue'> {
  return async (run) => {
    const target = run.resolve(SftpTargets).get(options.from);
    const download = downloadOf(run, options);
    const downloads = run.jobContext as Downloads;
    const key = contextKeyOf(run.stepName);
    if (!download.sftpPending) {
      download.sftpPending = await withSession(target, options, run.signal, (session) =>
        listMatchingFiles(session, options),
      );
      // The step's first download drops the files of an earlier pass of a loop.
      if (download === run.stepContext) {
        downloads[key] = [];
      }
      if (download.sftpPending.length === 0) {
        run.warn(`SFTP target "${target.name}": there was no file to fetch`);
      }
    } else {
      const names = download.sftpPending.slice(0, FILES_PER_ROUND);
      const fetched: StoredFile[] = [];
      await withSession(target, options, run.signal, async (session) => {
        // After a lost connection this runs again, and goes on after the files that it has fetched.
        for (const name of names.slice(fetched.length)) {
          fetched.push(await fetchFile(session, name, run));
        }
      });
      downloads[key] = [...(downloads[key] ?? []), ...fetched];
      download.sftpPending = download.sftpPending.slice(names.length);
    }
    return download.sftpPending.length > 0 ? 'continue' : undefined;
  };
}

/** Finds or adds the download with these options. The step's first is its context itself, and further ones are listed. */
function downloadOf(run: StepRun, { from, match, marker }: SftpDownloadOptions): Download {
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
    throw new FatalError(`No step "${stepName}" has run sftpDownload before this one.`);
  }
  return files.map((file) => ({ ...file, path: join(run.output.workDirectory, file.path) }));
}

/** The sorted names of the files to fetch. */
async function listMatchingFiles(
  { client, target }: Session,
  { match = /^[^.]/, marker }: SftpDownloadOptions,
): Promise<string[]> {
  const entries = await client.list(target.directory);
  const present = new Set(entries.filter(({ type }) => type !== 'd').map(({ name }) => name));
  const names = [...present]
    .filter((name) => (typeof match === 'string' ? name === match : name.search(match) >= 0))
    .filter((name) => !marker || present.has(name + marker));
  if (typeof match === 'string' && names.length === 0) {
    const missingName = present.has(match) ? match + marker : match;
    throw new FatalError(`${missingName} is not in ${target.directory}`);
  }
  if (names.length > MAX_FILES) {
    throw new FatalError(`${names.length} files match, and one step fetches ${MAX_FILES} at most. Narrow "match".`);
  }
  return names.sort();
}

/** Fetches one file into a work file. The `path` of the result is relative to the work folder. */
function fetchFile({ client, pathOf }: Session, name: string, run: StepRun): Promise<StoredFile> {
  // The name is the server's text, so it has no part in the path.
  const workFileName = `sftp-${randomBytes(12).toString('hex')}`;
  return instanceFilesOf(run).saveWorkFile(workFileName, async (localPath) => {
    const before = await client.stat(pathOf(name));
    await client.fastGet(await client.realPath(pathOf(name)), localPath);
    const after = await client.stat(pathOf(name));
    const { size, sha256 } = await digestOf(localPath);
    if (size !== before.size || size !== after.size || before.modifyTime !== after.modifyTime) {
      throw new TransientError(`${name} changed while it was being fetched`);
    }
    return { name, path: workFileName, size, sha256 };
  });
}
