import { createHash, randomBytes } from 'node:crypto';
import { FatalError, messageOf } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import { instanceFilesOf } from '../../storage/run-files.js';
import type { RetryOptions } from './retry-options.js';
import { withSession } from './session.js';
import { SftpTargets, type Target } from './targets.js';
import { publish, stage, type Parcel } from './transfer.js';

/** Options of `sftpUpload`. */
export interface SftpUploadOptions extends RetryOptions {
  /** Names of `sftpTargets`. With none, the tasklet does nothing. */
  readonly to: string | readonly string[];
  /** The same files in the same order each time. The instance's output files by default. */
  readonly files?: readonly StoredFile[];
  /** A suffix such as `.done`: once a file has its name, an empty file is put beside it. */
  readonly marker?: string;
}

/** What is committed about one target. */
interface Progress {
  /** Files that have their names, and files after those that are whole under temporary names. */
  sent: number;
  staged: number;
  /** Of the names and contents of those files. */
  digest: string;
  /** Starts the temporary names. Each owner has its own, so one that wakes late cannot touch its successor's files. */
  token: string;
  /** Tokens under which unfinished files may have been left. */
  stale: string[];
}

/** What must be forgotten at a restart. */
interface Attempt {
  readonly token: string;
  readonly failures: Map<string, unknown>;
  /** Targets with files that this attempt has staged, and has not yet begun to rename. */
  readonly untouched: Set<string>;
}

const FILES_PER_ROUND = 100;
const BYTES_PER_ROUND = 256 * 1024 * 1024;
const attempts = new WeakMap<StepRun, Attempt>();

/**
 * A tasklet that sends files to SFTP targets, once in effect. One round uploads files under temporary names and the
 * next renames them, so after a crash a missing temporary file shows that its rename took place. A target that fails
 * fails the step once the others have their files, and a restart sends only what is missing.
 */
export function sftpUpload(options: SftpUploadOptions): (run: StepRun) => Promise<void | 'continue'> {
  return async (run) => {
    const targets = [options.to].flat().map((name) => run.resolve(SftpTargets).get(name));
    const attempt = attempts.get(run) ?? {
      token: randomBytes(8).toString('hex'),
      failures: new Map(),
      untouched: new Set(),
    };
    attempts.set(run, attempt);
    const saved = ((run.stepContext as { sftpUpload?: Record<string, Progress> }).sftpUpload ??= {});
    for (const target of targets.filter(({ name }) => !attempt.failures.has(name))) {
      const progress = (saved[`to ${target.name}`] ??= { sent: 0, staged: 0, digest: '', token: '', stale: [] });
      try {
        if (await advance(target, progress, attempt, options, run)) return 'continue';
      } catch (error) {
        run.signal.throwIfAborted();
        attempt.failures.set(target.name, error);
        return 'continue';
      }
    }
    attempts.delete(run);
    const failures = [...attempt.failures.values()];
    if (failures.length > 0) throw new FatalError(failures.map(messageOf).join('; '), { cause: failures[0] });
  };
}

/** Does one round's work for a target. False when it has all its files. */
async function advance(target: Target, progress: Progress, attempt: Attempt, options: SftpUploadOptions, run: StepRun) {
  const { files, digests } = await nextFiles(options.files ?? run.output.list(), progress, target);
  if (files.length === 0) return false;
  const parcels = (token: string): Parcel[] =>
    files.map((file, index) => ({ file, temporary: `.${token}-${progress.sent + index}.part` }));
  const markSent = (count: number) =>
    Object.assign(progress, { sent: progress.sent + count, staged: 0, digest: digests[count] });

  if (progress.staged > 0) {
    const failure = await withSession(target, options, run.signal, (session) => {
      const first = attempt.untouched.delete(target.name);
      return publish(session, parcels(progress.token), {
        marker: options.marker,
        first,
        warn: (text) => run.warn(text),
      });
    }).catch((error: unknown) => {
      if (attempt.untouched.delete(target.name)) markSent(0);
      throw error;
    });
    markSent(failure?.index ?? files.length);
    if (failure) throw new FatalError(`SFTP target "${target.name}": ${failure.problem}`);
  } else if (progress.token !== attempt.token) {
    // The token is committed before it is used, so that the next owner knows what to clear away.
    progress.stale = [...progress.stale, progress.token].filter(Boolean).slice(-20);
    progress.token = attempt.token;
  } else {
    for (const file of files) {
      await instanceFilesOf(run).ensureLocalCopy(file);
    }
    await withSession(target, options, run.signal, async (session) => {
      for (const { temporary } of progress.stale.flatMap(parcels)) {
        await session.client.delete(session.pathOf(temporary), true).catch(() => {});
      }
      await stage(session, parcels(progress.token));
    });
    Object.assign(progress, { staged: files.length, stale: [], digest: digests.at(-1) });
    attempt.untouched.add(target.name);
  }
  return true;
}

/** The staged files, or else the next ones to stage. `digests[n]` covers the sent files and the first n of these. */
async function nextFiles(all: Iterable<StoredFile> | AsyncIterable<StoredFile>, progress: Progress, target: Target) {
  const files: StoredFile[] = [];
  const digests = [''];
  let [passed, bytes] = [0, 0];
  for await (const file of all) {
    const digest = createHash('sha256')
      .update(`${digests.at(-1)} ${file.sha256} ${file.name}`)
      .digest('hex');
    if (passed++ < progress.sent) {
      digests[0] = digest;
      continue;
    }
    if (/^\.{0,2}$|[/\\\p{Cc}]/u.test(file.name)) {
      throw new FatalError(`SFTP target "${target.name}": ${JSON.stringify(file.name)} is not a plain file name.`);
    }
    files.push(file);
    digests.push(digest);
    bytes += file.size;
    if (
      progress.staged ? files.length === progress.staged : files.length === FILES_PER_ROUND || bytes >= BYTES_PER_ROUND
    ) {
      break;
    }
  }
  if (digests[progress.staged] !== progress.digest) {
    throw new FatalError(
      `SFTP target "${target.name}": the files have changed since some were sent. Launch the job anew.`,
    );
  }
  return { files, digests };
}
