import { randomBytes } from 'node:crypto';
import { FatalError } from '../../core/errors.js';
import type { StepRun, StoredFile } from '../../core/run.js';
import type { Bucket } from '../../storage/bucket/bucket.js';
import { forEachFile } from '../../storage/for-each-file.js';
import { instanceFilesOf } from '../../storage/run-files.js';
import { runDownloadRound, selectNames } from '../remote-files/download-round.js';
import { S3Targets } from './targets.js';

/** Options of `s3Download`. */
export interface S3DownloadOptions {
  /** The name of one of `s3Targets`. */
  readonly from: string;
  /** An object's name below the prefix, which must then be there, or a pattern. By default every name that starts with no dot. */
  readonly match?: string | RegExp;
  /** A suffix such as `.done`: an object is taken only when such an object lies beside it. */
  readonly marker?: string;
  /** Also takes the objects in folders below the prefix. Their names then have slashes. */
  readonly recursive?: boolean;
}

/**
 * A tasklet that fetches objects from an S3 target, for later steps to find with `downloadedFiles`. The prefix is listed
 * once, and a restart fetches only what is missing. The bucket is left as it is.
 *
 * @example
 * job('prices').step('fetch', (step) => step.tasklet(s3Download({ from: 'supplier', match: /\.csv$/ })));
 */
export function s3Download(options: S3DownloadOptions): (run: StepRun) => Promise<void | 'continue'> {
  return async (run) => {
    const bucket = run.resolve(S3Targets).get(options.from);
    return runDownloadRound(run, options, {
      label: `S3 target "${options.from}"`,
      listMatching: () => listMatching(bucket, options),
      async fetch(names) {
        const fetched: StoredFile[] = [];
        await forEachFile(names.entries(), async ([index, name]) => {
          fetched[index] = await fetchObject(bucket, name, run);
        });
        return fetched;
      },
    });
  };
}

async function listMatching(bucket: Bucket, options: S3DownloadOptions): Promise<string[]> {
  const { match, recursive = false } = options;
  const names: string[] = [];
  for await (const { key } of bucket.list(typeof match === 'string' ? match : '', { recursive })) {
    names.push(key);
  }
  return selectNames(names, options, bucket.client.urlOf(''));
}

/** Fetches one object into a work file. The `path` of the result is relative to the work folder. */
function fetchObject(bucket: Bucket, name: string, run: StepRun): Promise<StoredFile> {
  // The name is the store's text, so it has no part in the path.
  const workFileName = `s3-${randomBytes(12).toString('hex')}`;
  return instanceFilesOf(run).saveWorkFile(workFileName, async (localPath) => {
    const object = await bucket.download(name, localPath, { signal: run.signal });
    if (!object) {
      throw new FatalError(`${bucket.client.urlOf(name)} was deleted after it had been listed.`);
    }
    return { name, path: workFileName, size: object.size, sha256: object.sha256 };
  });
}
