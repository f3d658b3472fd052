import type { JobDefinition } from '../../core/definition.js';
import type { Json } from '../../core/json.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import type { ExecutionPurpose } from '../../repository/execution-repository.js';
import { hashOf } from './launch-checks.js';

/** The stored form of an idempotency key. It includes the owner, so that two callers can use the same key. */
export function requestKeyOf(launchedBy: string | null, idempotencyKey: string): string {
  return hashOf(launchedBy, idempotencyKey);
}

/**
 * A hash of what a request contains, to tell a repeated request from a reused idempotency key. For a job with an
 * incrementer only the given parameters count, because the others differ each time.
 */
export function requestHashOf(
  job: JobDefinition,
  { purpose, subjectId }: ExecutionPurpose,
  parameters: Record<string, Json>,
  givenParameters: object,
  files: readonly UploadedFile[],
): string {
  const entries = Object.entries(parameters).filter(([name]) => !job.incrementer || name in givenParameters);
  entries.sort(([a], [b]) => (a < b ? -1 : 1));
  const fileHashes = files.map(({ field, sha256 }) => [field, sha256]);
  const purposeParts = purpose === null ? [] : [purpose, subjectId];
  return hashOf(job.name, entries, fileHashes, ...purposeParts);
}
