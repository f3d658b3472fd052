import { FatalError } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import { type Batch, type DeliveryProgress, nextBatch, recordSent } from '../remote-files/batches.js';
import type { RetryOptions } from './retry-options.js';
import { withSession } from './session.js';
import type { Target } from './targets.js';
import { type RenameFailure, renameStagedFiles, type StagedFile, stageFiles } from './transfer.js';

const MAX_STALE_TOKENS = 20;

/** How far the upload to one target has come. It is stored in the step's context. */
export interface Progress extends DeliveryProgress {
  /** Starts the temporary names. Each owner has its own, so one that wakes late cannot touch its successor's files. */
  token: string;
  /** Earlier tokens, under which unfinished files may have been left. */
  stale: string[];
}

/** What one owner knows of the upload. It is kept in memory only, because a restart must forget it. */
export interface Attempt {
  readonly token: string;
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

/** Does one round's work for a target, and updates its progress. Returns false if the target has all its files. */
export async function runUploadRound(round: Round): Promise<boolean> {
  const { run, target, progress, attempt, options } = round;
  const batch = await nextBatch(options.files ?? run.output.list(), progress, `SFTP target "${target.name}"`);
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

function withTemporaryNames(batch: Batch, token: string, firstNumber: number): StagedFile[] {
  return batch.files.map((file, index) => ({ file, temporaryName: `.${token}-${firstNumber + index}.part` }));
}
