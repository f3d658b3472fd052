import type { FileHandle } from 'node:fs/promises';
import { TransientError } from '../../core/errors.js';
import { type Bucket, ignoreFailedCondition, type WriteCondition } from './bucket.js';
import { MIN_PART_BYTES, PARTS_AT_ONCE } from './part-buffers.js';
import { errorNameOf } from './request-error.js';

/** The part size doubles after this many parts, so that S3's 10,000 parts hold about 5 TB, whose size need not be known. */
const PARTS_PER_SIZE = 1000;

/** A multipart upload whose parts have all been sent. It is plain JSON, so another process can complete it. */
export interface StagedObject {
  readonly key: string;
  readonly uploadId: string;
  readonly partEtags: readonly string[];
}

/** Sends a file in parts, also while it is still being written. Nobody sees the object until it is completed. */
export class MultipartUpload {
  private readonly partEtags: string[] = [];
  private readonly partsInFlight: Promise<void>[] = [];
  private partCount = 0;
  private position = 0;
  private uploadId: string | undefined;

  constructor(
    private readonly bucket: Bucket,
    private readonly key: string,
    private readonly file: FileHandle,
    private readonly metadata?: Record<string, string>,
  ) {}

  /** Starts to send the whole parts within the file's first `size` bytes. It waits only while too many are under way. */
  async sendUpTo(size: number, signal?: AbortSignal): Promise<void> {
    while (size - this.position > this.nextPartBytes) {
      signal?.throwIfAborted();
      await this.startPart(this.nextPartBytes);
    }
  }

  /** Sends the rest of a file that has reached its final size. */
  async stage(size: number, signal?: AbortSignal): Promise<StagedObject> {
    await this.sendUpTo(size, signal);
    await this.startPart(size - this.position);
    await Promise.all(this.partsInFlight);
    return { key: this.key, uploadId: this.uploadId!, partEtags: this.partEtags };
  }

  /** Sends the rest and makes the object. Resolves to its ETag, or to undefined if the condition does not hold. */
  async finish(size: number, condition?: WriteCondition): Promise<string | undefined> {
    if (size <= MIN_PART_BYTES) {
      return this.bucket.buffers.withFileRange(this.file, 0, size, (bytes) =>
        this.bucket.write(this.key, bytes, condition),
      );
    }
    const result = await completeUpload(this.bucket, await this.stage(size), condition);
    if (result === 'gone') {
      throw new TransientError(`The store no longer has the parts of ${this.bucket.client.urlOf(this.key)}.`);
    }
    if (result === 'refused') {
      await this.abort();
      return undefined;
    }
    return result.etag;
  }

  /** Deletes the parts after a failure. If that fails too, they are left to the clean-up. */
  async abort(): Promise<void> {
    await Promise.allSettled(this.partsInFlight);
    if (this.uploadId !== undefined) {
      await abortUpload(this.bucket, { key: this.key, uploadId: this.uploadId }).catch(() => {});
    }
  }

  private get nextPartBytes(): number {
    return MIN_PART_BYTES * 2 ** Math.floor(this.partCount / PARTS_PER_SIZE);
  }

  private async startPart(length: number): Promise<void> {
    this.uploadId ??= await this.bucket.client.request('write', this.key, async (s3, object) => {
      const { UploadId } = await s3.createMultipartUpload({ ...object, Metadata: this.metadata });
      return UploadId;
    });
    if (this.partsInFlight.length === PARTS_AT_ONCE) {
      await this.partsInFlight.shift();
    }
    const sent = this.sendPart(this.partCount, this.position, length);
    // The failure is thrown later, when the part is waited for.
    sent.catch(() => {});
    this.partsInFlight.push(sent);
    this.partCount++;
    this.position += length;
  }

  private async sendPart(index: number, start: number, length: number): Promise<void> {
    const { ETag = '' } = await this.bucket.buffers.withFileRange(this.file, start, length, (Body) =>
      this.bucket.client.request('write', this.key, (s3, object) =>
        s3.uploadPart({ ...object, UploadId: this.uploadId, PartNumber: index + 1, Body }),
      ),
    );
    this.partEtags[index] = ETag;
  }
}

/** Makes the object. An upload is `gone` once it has been completed or aborted, and `refused` by a false condition. */
export function completeUpload(bucket: Bucket, { key, uploadId, partEtags }: StagedObject, condition?: WriteCondition) {
  const Parts = partEtags.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
  return bucket.client.request('write', key, async (s3, object): Promise<{ etag: string } | 'gone' | 'refused'> => {
    try {
      const request = { ...object, ...condition, UploadId: uploadId, MultipartUpload: { Parts } };
      const response = await s3.completeMultipartUpload(request).catch(ignoreFailedCondition);
      return response ? { etag: response.ETag ?? '' } : 'refused';
    } catch (error) {
      ignoreMissingUpload(error);
      return 'gone';
    }
  });
}

export async function abortUpload(bucket: Bucket, { key, uploadId }: Omit<StagedObject, 'partEtags'>): Promise<void> {
  await bucket.client.request('abort the upload of', key, (s3, object) =>
    s3.abortMultipartUpload({ ...object, UploadId: uploadId }).catch(ignoreMissingUpload),
  );
}

/** Aborts the unfinished uploads to keys that `isOurs` accepts, if no part of them has arrived since `time`. */
export async function abortIdleUploads(bucket: Bucket, time: number, isOurs: (key: string) => boolean): Promise<void> {
  const { prefix } = bucket.client.address;
  let KeyMarker: string | undefined;
  let UploadIdMarker: string | undefined;
  do {
    // The whole bucket is listed, because MinIO takes a prefix here for a whole key.
    const page = await bucket.client.request('list the multipart uploads of', '', (s3, { Bucket }) =>
      s3.listMultipartUploads({ Bucket, KeyMarker, UploadIdMarker }),
    );
    for (const { Key = '', UploadId = '', Initiated } of page.Uploads ?? []) {
      const upload = { key: Key.slice(prefix.length), uploadId: UploadId };
      const isCandidate = Key.startsWith(prefix) && isOurs(upload.key) && Number(Initiated) < time;
      if (isCandidate && !(await hasPartSince(bucket, upload, time))) {
        await abortUpload(bucket, upload);
      }
    }
    KeyMarker = page.IsTruncated ? page.NextKeyMarker : undefined;
    UploadIdMarker = page.NextUploadIdMarker;
  } while (KeyMarker !== undefined);
}

async function hasPartSince(bucket: Bucket, upload: Omit<StagedObject, 'partEtags'>, time: number): Promise<boolean> {
  let PartNumberMarker: string | undefined;
  do {
    const page = await bucket.client.request('list the parts of', upload.key, (s3, object) =>
      s3.listParts({ ...object, UploadId: upload.uploadId, PartNumberMarker }).catch(ignoreMissingUpload),
    );
    if (page?.Parts?.some(({ LastModified }) => Number(LastModified) >= time)) {
      return true;
    }
    PartNumberMarker = page?.IsTruncated ? page.NextPartNumberMarker : undefined;
  } while (PartNumberMarker !== undefined);
  return false;
}

function ignoreMissingUpload(error: unknown): undefined {
  if (errorNameOf(error) !== 'NoSuchUpload') {
    throw error;
  }
}
