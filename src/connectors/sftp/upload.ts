import { randomBytes } from 'node:crypto';
import { FatalError, messageOf } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import type { RetryOptions } from './retry-options.js';
import { SftpTargets } from './targets.js';
import { type Attempt, type Progress, runUploadRound } from './upload-round.js';

/** Options of `sftpUpload`. */
export interface SftpUploadOptions extends RetryOptions {
  /** Names of `sftpTargets`. With none, the tasklet does nothing. */
  readonly to: string | readonly string[];
  /** The same files in the same order each time. The instance's output files by default. */
  readonly files?: readonly StoredFile[];
  /** A suffix such as `.done`: once a file has its name, an empty file is put beside it. */
  readonly marker?: string;
}

/** The tasklet is called once for each round with the same run, and with a new run after a restart. */
const attemptsByRun = new WeakMap<StepRun, Attempt>();

/**
 * A tasklet that sends files to SFTP targets, once in effect. One round uploads files under temporary names and the
 * next renames them, so after a crash a missing temporary file shows that its rename took place. A target that fails
 * fails the step once the others have their files, and a restart sends only what is missing.
 */
export function sftpUpload(options: SftpUploadOptions): (run: StepRun) => Promise<void | 'continue'> {
  return async (run) => {
    const targets = [options.to].flat().map((name) => run.resolve(SftpTargets).get(name));
    const attempt = attemptOf(run);
    for (const target of targets) {
      if (attempt.failuresByTarget.has(target.name)) {
        continue;
      }
      const progress = progressOf(run, target.name);
      try {
        const didWork = await runUploadRound({ run, target, progress, attempt, options });
        if (didWork) {
          return 'continue';
        }
      } catch (error) {
        run.signal.throwIfAborted();
        attempt.failuresByTarget.set(target.name, error);
        return 'continue';
      }
    }
    attemptsByRun.delete(run);
    const failures = [...attempt.failuresByTarget.values()];
    if (failures.length > 0) {
      throw new FatalError(failures.map(messageOf).join('; '), { cause: failures[0] });
    }
  };
}

function attemptOf(run: StepRun): Attempt {
  let attempt = attemptsByRun.get(run);
  if (!attempt) {
    attempt = { token: randomBytes(8).toString('hex'), failuresByTarget: new Map(), freshlyStagedTargets: new Set() };
    attemptsByRun.set(run, attempt);
  }
  return attempt;
}

/** A target's entry in the step's context. Changes to it are saved with the round's commit. */
function progressOf(run: StepRun, targetName: string): Progress {
  const context = run.stepContext as { sftpUpload?: Record<string, Progress> };
  const key = `to ${targetName}`;
  context.sftpUpload ??= {};
  context.sftpUpload[key] ??= { sent: 0, staged: 0, digest: '', token: '', stale: [] };
  return context.sftpUpload[key];
}
