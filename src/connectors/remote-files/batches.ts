import { createHash } from 'node:crypto';
import { FatalError } from '../../core/errors.js';
import type { StoredFile } from '../../core/run.js';

const FILES_PER_ROUND = 100;
const BYTES_PER_ROUND = 256 * 1024 * 1024;
/** Matches an empty name, `.`, `..`, and any name with a slash, a backslash or a control character. */
const UNSAFE_FILE_NAME = /^\.{0,2}$|[/\\\p{Cc}]/u;

/** How far the delivery to one target has come. It is stored in the step's context. */
export interface DeliveryProgress {
  /** How many files have their final names. */
  sent: number;
  /** How many files after those have arrived whole, but are not under their names yet. */
  staged: number;
  /** A hash of the names and contents of the sent and staged files. */
  digest: string;
}

/** The files that one round works on. */
export interface Batch {
  readonly files: readonly StoredFile[];
  /** `digests[n]` is the hash of the files that were sent before, and the first n files of this batch. */
  readonly digests: readonly string[];
}

/** The staged files, or else the next ones to stage. Throws if the files differ from those of earlier rounds. */
export async function nextBatch(
  allFiles: Iterable<StoredFile> | AsyncIterable<StoredFile>,
  progress: DeliveryProgress,
  targetLabel: string,
): Promise<Batch> {
  const files: StoredFile[] = [];
  const digests = [''];
  let skippedCount = 0;
  let bytes = 0;
  for await (const file of allFiles) {
    const digest = createHash('sha256')
      .update(`${digests.at(-1)} ${file.sha256} ${file.name}`)
      .digest('hex');
    if (skippedCount < progress.sent) {
      skippedCount++;
      digests[0] = digest;
      continue;
    }
    if (UNSAFE_FILE_NAME.test(file.name)) {
      throw new FatalError(`${targetLabel}: ${JSON.stringify(file.name)} is not a plain file name.`);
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
    throw new FatalError(`${targetLabel}: the files have changed since some were sent. Launch the job anew.`);
  }
  return { files, digests };
}

/** Records that the first `count` files of the batch have their final names, and that none is staged. */
export function recordSent(progress: DeliveryProgress, batch: Batch, count: number): void {
  progress.sent += count;
  progress.staged = 0;
  progress.digest = batch.digests[count]!;
}
