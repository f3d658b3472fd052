import { open } from 'node:fs/promises';
import type { Bucket, WriteCondition } from './bucket.js';
import { MultipartUpload, type StagedObject } from './multipart-upload.js';

/** Stores a file of any size as an object. Resolves to its ETag, or to undefined if the condition does not hold. */
export function sendFile(bucket: Bucket, key: string, path: string, condition?: WriteCondition) {
  return withUpload(bucket, key, path, undefined, (upload, size) => upload.finish(size, condition));
}

/** Sends all of a file, but leaves it to `completeUpload` to make the object. */
export function stageFile(
  bucket: Bucket,
  key: string,
  path: string,
  { metadata, signal }: { metadata: Record<string, string>; signal: AbortSignal },
): Promise<StagedObject> {
  return withUpload(bucket, key, path, metadata, (upload, size) => upload.stage(size, signal));
}

async function withUpload<Result>(
  bucket: Bucket,
  key: string,
  path: string,
  metadata: Record<string, string> | undefined,
  send: (upload: MultipartUpload, size: number) => Promise<Result>,
): Promise<Result> {
  const file = await open(path);
  const upload = new MultipartUpload(bucket, key, file, metadata);
  try {
    const { size } = await file.stat();
    return await send(upload, size);
  } catch (error) {
    await upload.abort();
    throw error;
  } finally {
    await file.close();
  }
}
