import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, open } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { FatalError } from '../../core/errors.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import type { Bucket } from '../bucket/bucket.js';
import { MultipartUpload } from '../bucket/multipart-upload.js';
import { uploadDisplayName } from '../file-names.js';
import type { Upload, UploadContent } from '../upload.js';
import { QUARANTINE, uploadPrefix } from './keys.js';
import type { Scratch } from './scratch.js';

const WRITE_BUFFER_BYTES = 1024 * 1024;
/** The local copy stays this long, so that a run that starts in this process need not fetch it. */
const LOCAL_COPY_LINGER_MS = 10_000;

/** An upload whose files pass through a scratch file, from which each part goes to the bucket as soon as it is whole. */
export class S3Upload implements Upload {
  readonly files: UploadedFile[] = [];
  private mayHaveObjects = false;

  constructor(
    readonly id: string,
    private readonly bucket: Bucket,
    private readonly scratch: Scratch,
    private readonly localFolder: string,
  ) {}

  async add(field: string, name: string, content: UploadContent): Promise<void> {
    const release = this.scratch.hold(this.localFolder);
    try {
      await mkdir(this.localFolder, { recursive: true });
      const digest = await this.store(this.files.length, content);
      this.files.push({ field, name: uploadDisplayName(name), ...digest });
    } finally {
      release(LOCAL_COPY_LINGER_MS);
    }
  }

  dropLast(): void {
    this.files.pop();
  }

  async readText(index: number): Promise<string> {
    const content = await this.bucket.read(this.keyOf(index));
    if (!content) {
      throw this.goneError();
    }
    return content.toString();
  }

  /** An object is durable once the store has accepted it. */
  sync(): Promise<void> {
    return Promise.resolve();
  }

  async assertPresent(): Promise<void> {
    // The launch is stored by now. If it were refused because the store gives no answer, its caller would send it again.
    const isGone = await this.isGone().catch(() => false);
    if (isGone) {
      throw this.goneError();
    }
  }

  async discard(): Promise<void> {
    this.scratch.remove(this.localFolder);
    if (this.mayHaveObjects) {
      // A failure here must not hide why the launch was refused. The clean-up deletes what is left.
      await this.bucket.deleteAll(uploadPrefix(this.id)).catch(() => {});
    }
  }

  private async store(index: number, content: UploadContent): Promise<{ size: number; sha256: string }> {
    const path = join(this.localFolder, String(index));
    const file = await open(path, 'w+');
    const upload = new MultipartUpload(this.bucket, this.keyOf(index), file);
    const localCopy = createWriteStream(path, { flags: 'r+', highWaterMark: WRITE_BUFFER_BYTES });
    const hash = createHash('sha256');
    let size = 0;
    async function* hashAndSend() {
      for await (const bytes of content) {
        hash.update(bytes);
        size += bytes.length;
        yield bytes;
        await upload.sendUpTo(localCopy.bytesWritten);
      }
    }
    try {
      await pipeline(hashAndSend, localCopy);
      this.mayHaveObjects = true;
      await upload.finish(size);
      return { size, sha256: hash.digest('hex') };
    } catch (error) {
      await upload.abort();
      throw error;
    } finally {
      await file.close();
    }
  }

  /** The order of the checks matters: the clean-up removes its marker only after it has deleted the files. */
  private async isGone(): Promise<boolean> {
    return (await this.bucket.has(QUARANTINE + this.id)) || !(await this.bucket.has(this.keyOf(0)));
  }

  private keyOf(index: number): string {
    return uploadPrefix(this.id) + index;
  }

  private goneError(): FatalError {
    return new FatalError(`The upload ${this.bucket.client.urlOf(uploadPrefix(this.id))} was removed by the clean-up.`);
  }
}
