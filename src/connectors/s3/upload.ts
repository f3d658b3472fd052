import { FatalError, messageOf, TransientError } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import type { Bucket } from '../../storage/bucket/bucket.js';
import { abortUpload, completeUpload, type StagedObject } from '../../storage/bucket/multipart-upload.js';
import { stageFile } from '../../storage/bucket/send-file.js';
import { forEachFile } from '../../storage/for-each-file.js';
import { type Batch, type DeliveryProgress, nextBatch } from '../remote-files/batches.js';
import { deliverToEach } from '../remote-files/deliver-to-each.js';
import { S3Targets } from './targets.js';

/** Stores expire unfinished uploads after a day at the earliest. One that is gone sooner must have been completed. */
const NEVER_EXPIRED_WITHIN_MS = 23 * 60 * 60 * 1000;

/** Options of `s3Upload`. */
export interface S3UploadOptions {
  /** Names of `s3Targets`. With none, the tasklet does nothing. */
  readonly to: string | readonly string[];
  /** The same files in the same order each time. The instance's output files by default. */
  readonly files?: readonly StoredFile[];
  /** A suffix such as `.done`: once an object is there, an empty one is put beside it. */
  readonly marker?: string;
}

interface Progress extends DeliveryProgress {
  /** The multipart uploads of the staged files, when the first of them began, and the address that has them. */
  uploads?: { objects: StagedObject[]; startedAt: number; url: string };
}

interface Round {
  readonly run: StepRun;
  readonly bucket: Bucket;
  readonly progress: Progress;
  readonly batch: Batch;
  readonly marker: string | undefined;
}

/**
 * A tasklet that sends files to S3 targets, once in effect. One round sends them as multipart uploads and the next
 * completes those, which the store does only once. A target that fails fails the step once the others have their files,
 * and a restart sends only what is missing.
 *
 * @example
 * job('report').step('send', (step) => step.tasklet(s3Upload({ to: 'partner', marker: '.done' })));
 */
export function s3Upload(options: S3UploadOptions): (run: StepRun) => Promise<void | 'continue'> {
  return async (run) => {
    const targets = [options.to].flat().map((name) => ({ name, bucket: run.resolve(S3Targets).get(name) }));
    return deliverToEach(run, targets, async ({ name, bucket }) => {
      const label = `S3 target "${name}"`;
      const progress = progressOf(run, name);
      const batch = await nextBatch(options.files ?? run.output.list(), progress, label);
      if (batch.files.length === 0) {
        return false;
      }
      const round = { run, bucket, progress, batch, marker: options.marker };
      const isStaged = progress.uploads?.url === bucket.client.urlOf('');
      await (isStaged ? completeBatch(round) : stageBatch(round)).catch((cause: unknown) => {
        throw new FatalError(`${label}: ${messageOf(cause)}`, { cause });
      });
      return true;
    });
  };
}

/** A target's entry in the step's context. Changes to it are saved with the round's commit. */
function progressOf(run: StepRun, targetName: string): Progress {
  const context = run.stepContext as { s3Upload?: Record<string, Progress> };
  const key = `to ${targetName}`;
  context.s3Upload ??= {};
  context.s3Upload[key] ??= { sent: 0, staged: 0, digest: '' };
  return context.s3Upload[key];
}

async function stageBatch({ run, bucket, progress, batch }: Round): Promise<void> {
  const startedAt = Date.now();
  const objects: StagedObject[] = [];
  try {
    await forEachFile(batch.files.entries(), async ([index, file]) => {
      objects[index] = await stage(bucket, file, run);
    });
  } catch (error) {
    await Promise.allSettled(objects.map((object) => abortUpload(bucket, object)));
    throw error;
  }
  progress.uploads = { objects, startedAt, url: bucket.client.urlOf('') };
  progress.staged = batch.files.length;
  progress.digest = batch.digests.at(-1)!;
}

/** Completes the staged uploads in order. Each success is recorded, so a restart does not repeat it or its marker. */
async function completeBatch(round: Round): Promise<void> {
  const { bucket, progress, batch, marker } = round;
  const uploads = progress.uploads!;
  for (const file of batch.files) {
    const isThere = await complete(round, file, uploads.objects[0]!);
    if (isThere && marker) {
      await bucket.write(file.name + marker, '');
    }
    uploads.objects = uploads.objects.slice(1);
    progress.sent++;
    progress.staged--;
  }
  delete progress.uploads;
}

/** Returns false if the object was delivered earlier and has been collected since. */
async function complete({ run, bucket, progress }: Round, file: StoredFile, object: StagedObject): Promise<boolean> {
  if ((await completeUpload(bucket, object)) !== 'gone') {
    return true;
  }
  // A drop box may refuse to be read. Then nothing tells whether the object is still there, and its marker is due.
  const lookup = await bucket.metadataOf(file.name).then((metadata) => ({ metadata }), refusalToUndefined);
  if (lookup?.metadata?.sha256 === file.sha256) {
    return true;
  }
  const url = bucket.client.urlOf(file.name);
  if (Date.now() - progress.uploads!.startedAt < NEVER_EXPIRED_WITHIN_MS) {
    run.warn(`${url}: not sent again, since it was sent before an interruption and is gone`);
    return lookup === undefined;
  }
  run.warn(`${url}: sent again, since its upload may have expired. It may have been delivered before`);
  await completeUpload(bucket, await stage(bucket, file, run));
  return true;
}

function stage(bucket: Bucket, { name, path, sha256 }: StoredFile, { signal }: StepRun): Promise<StagedObject> {
  return stageFile(bucket, name, path, { metadata: { sha256 }, signal });
}

function refusalToUndefined(error: unknown): undefined {
  if (error instanceof TransientError) {
    throw error;
  }
}
