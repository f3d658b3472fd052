import { randomBytes } from 'node:crypto';
import { TransientError } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import { digestOf } from '../../storage/disk.js';
import { instanceFilesOf } from '../../storage/run-files.js';
import { runDownloadRound, selectNames } from '../remote-files/download-round.js';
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
 * A tasklet that fetches files from an SFTP target, for later steps to find with `downloadedFiles`. The folder is
 * listed once, and a restart fetches only what is missing. The server's files are left as they are.
 */
export function sftpDownload(options: SftpDownloadOptions): (run: StepRun) => Promise<void | 'continue'> {
  return async (run) => {
    const target = run.resolve(SftpTargets).get(options.from);
    const inSession = <Result>(work: (session: Session) => Promise<Result>) =>
      withSession(target, options, run.signal, work);
    return runDownloadRound(run, options, {
      label: `SFTP target "${target.name}"`,
      listMatching: () =>
        inSession(async ({ client }) => {
          const entries = await client.list(target.directory);
          const names = entries.filter(({ type }) => type !== 'd').map(({ name }) => name);
          return selectNames(names, options, target.directory);
        }),
      async fetch(names) {
        const fetched: StoredFile[] = [];
        await inSession(async (session) => {
          // After a lost connection this runs again, and goes on after the files that it has fetched.
          for (const name of names.slice(fetched.length)) {
            fetched.push(await fetchFile(session, name, run));
          }
        });
        return fetched;
      },
    });
  };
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
