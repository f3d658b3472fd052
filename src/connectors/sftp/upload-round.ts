import { createHash } from 'node:crypto';
import { FatalError } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import { instanceFilesOf } from '../../storage/run-files.js';
import type { RetryOptions } from './retry-options.js';
import { withSession } from './session.js';
import type { Target } from './targets.js';
import { type RenameFailure, renameStagedFiles, type StagedFile, stageFiles } from './transfer.js';

const FILES_PER_ROUND = 100;
const BYTES_PER_ROUND = 256 * 1024 * 1024;
const MAX_STALE_TOKENS = 20;
/** Matches an empty name, `.`, `..`, and any name with a slash, a backslash or a control character. */
const UNSAFE_FILE_NAME = /^\.{0,2}$|[/\\\p{Cc}]/u;

/** How far the upload to one target has come. It is stored in the step's context. */
export interface Progress {
  /** How many files have their final names. */
  sent: number;
  /** How many files after those are complete under temporary names. */
  staged: number;
  /** A hash of the names and contents of the sent and staged files. */
  digest: string;
  /** Starts the temporary names. Each owner has its own, so one that wakes late cannot touch its successor's files. */
  token: string;
  /** Earlier tokens, under which unfinished files may have been left. */
  stale: string[];
}

/** What one owner knows of the upload. It is kept in memory only, because a restart must forget it. */
export interface Attempt {
  readonly token: string;
  readonly failuresByTarget: Map<string, unknown>;
  /** The targets with files that this attempt has staged, and has not yet begun to rename. */
  readonly freshlyStagedTargets: Set<string>;
}

interface Round {
  readonly run: StepRun;
  readonly target: Target;
  readonly progress: Progress;
  readonly attempt: Attempt;
  readonly options: RetryOptions & { readonly files?: readonly StoredFile[]; readonly marker?: string };
}

/** The files that one round works on. */
interface Batch {
  readonly files: readonly StoredFile[];
  /** `digests[n]` is the hash of the files that were sent before, and the first n files of this batch. */
  readonly digests: readonly string[];
}

/** Does one round's work for a target, and updates its progress. Returns false if the target has all its files. */
export async function runUploadRound(round: Round): Promise<boolean> {
  const { progress, attempt } = round;
  const batch = await nextBatch(round);
  if (batch.files.length === 0) {
    return false;
  }
  if (progress.staged > 0) {
    await renameBatch(round, batch);
  } else if (progress.token !== attempt.token) {
    // The token is committed before it is used, so that the next owner knows which temporary files to delete.
    progress.stale = [...progress.stale, progress.token].filter(Boolean).slice(-MAX_STALE_TOKENS);
    progress.token = attempt.token;
  } else {
    await stageBatch(round, batch);
  }
  return true;
}

/** Deletes what earlier owners left of the batch, and uploads it under temporary names. */
async function stageBatch({ run, target, progress, attempt, options }: Round, batch: Batch): Promise<void> {
  const instanceFiles = instanceFilesOf(run);
  for (const file of batch.files) {
    await instanceFiles.ensureLocalCopy(file);
  }
  const leftovers = progress.stale.flatMap((token) => withTemporaryNames(batch, token, progress.sent));
  await withSession(target, options, run.signal, async (session) => {
    for (const { temporaryName } of leftovers) {
      await session.client.delete(session.pathOf(temporaryName), true).catch(() => {});
    }
    await stageFiles(session, withTemporaryNames(batch, progress.token, progress.sent));
  });
  progress.staged = batch.files.length;
  progress.stale = [];
  progress.digest = batch.digests.at(-1)!;
  attempt.freshlyStagedTargets.add(target.name);
}

/** Gives the staged batch its final names. The files from a refused rename onwards will be staged again. */
async function renameBatch({ run, target, progress, attempt, options }: Round, batch: Batch): Promise<void> {
  const stagedFiles = withTemporaryNames(batch, progress.token, progress.sent);
  const warn = (message: string) => run.warn(message);
  let failure: RenameFailure | undefined;
  try {
    failure = await withSession(target, options, run.signal, (session) => {
      const isFirstTry = attempt.freshlyStagedTargets.has(target.name);
      attempt.freshlyStagedTargets.delete(target.name);
      return renameStagedFiles(session, stagedFiles, { marker: options.marker, isFirstTry, warn });
    });
  } catch (error) {
    // If no session began, nothing was renamed. Record that, or a restart would take a missing file for a sent one.
    if (attempt.freshlyStagedTargets.has(target.name)) {
      attempt.freshlyStagedTargets.delete(target.name);
      recordSent(progress, batch, 0);
    }
    throw error;
  }
  recordSent(progress, batch, failure?.index ?? batch.files.length);
  if (failure) {
    throw new FatalError(`SFTP target "${target.name}": ${failure.problem}`);
  }
}

/** Records that the first `count` files of the batch have their final names, and that none is staged. */
function recordSent(progress: Progress, batch: Batch, count: number): void {
  progress.sent += count;
  progress.staged = 0;
  progress.digest = batch.digests[count]!;
}

function withTemporaryNames(batch: Batch, token: string, firstNumber: number): StagedFile[] {
  return batch.files.map((file, index) => ({ file, temporaryName: `.${token}-${firstNumber + index}.part` }));
}

/** The staged files, or else the next ones to stage. Throws if the files differ from those of earlier rounds. */
async function nextBatch({ run, target, progress, options }: Round): Promise<Batch> {
  const files: StoredFile[] = [];
  const digests = [''];
  let skippedCount = 0;
  let bytes = 0;
  for await (const file of options.files ?? run.output.list()) {
    const digest = createHash('sha256')
      .update(`${digests.at(-1)} ${file.sha256} ${file.name}`)
      .digest('hex');
    if (skippedCount < progress.sent) {
      skippedCount++;
      digests[0] = digest;
      continue;
    }
    if (UNSAFE_FILE_NAME.test(file.name)) {
      throw new FatalError(`SFTP target "${target.name}": ${JSON.stringify(file.name)} is not a plain file name.`);
    }
    files.push(file);
    digests.push(digest);
    bytes += file.size;
    const isRoundFull = files.length === FILES_PER_ROUND || bytes >= BYTES_PER_ROUND;
    const isBatchComplete = progress.staged > 0 ? files.length === progress.staged : isRoundFull;
    if (isBatchComplete) {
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
