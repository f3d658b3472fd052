import { randomBytes } from 'node:crypto';
import type { StepRun, StoredFile } from '../../core/run.js';
import { deliverToEach } from '../remote-files/deliver-to-each.js';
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
    const attempt = attemptsByRun.get(run) ?? newAttempt();
    attemptsByRun.delete(run);
    const result = await deliverToEach(run, targets, (target) =>
      runUploadRound({ run, target, progress: progressOf(run, target.name), attempt, options }),
    );
    if (result === 'continue') {
      attemptsByRun.set(run, attempt);
    }
    return result;
  };
}

function newAttempt(): Attempt {
  return { token: randomBytes(8).toString('hex'), freshlyStagedTargets: new Set() };
}

/** A target's entry in the step's context. Changes to it are saved with the round's commit. */
function progressOf(run: StepRun, targetName: string): Progress {
  const context = run.stepContext as { sftpUpload?: Record<string, Progress> };
  const key = `to ${targetName}`;
  context.sftpUpload ??= {};
  context.sftpUpload[key] ??= { sent: 0, staged: 0, digest: '', token: '', stale: [] };
  return context.sftpUpload[key];
}
