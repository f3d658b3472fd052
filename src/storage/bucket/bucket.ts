import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { FatalError, TransientError } from '../../core/errors.js';
import type { S3Connection } from './address.js';
import { BucketClient } from './client.js';
import { PartBuffers } from './part-buffers.js';
import { errorNameOf, isRetryable, statusOf } from './request-error.js';

/** S3 deletes at most this many objects in one request. */
const KEYS_PER_DELETE = 1000;
const MAX_RESUMES_WITHOUT_PROGRESS = 3;
const WRITE_BUFFER_BYTES = 1024 * 1024;
const NOT_FOUND = 404;
const PRECONDITION_FAILED = 412;

export interface ListedObject {
  /** Relative to the bucket's prefix. */
  readonly key: string;
  readonly size: number;
  /** Changes with the object's content. */
  readonly etag: string;
  readonly modifiedAt: number;
}

export interface OpenObject {
  readonly etag: string;
  /** It must be read, or else `close` must be called. */
  readonly content: AsyncIterable<Buffer>;
  readonly close: () => void;
}

/** Makes a write depend on what is there: no object, or one with this ETag. */
export type WriteCondition = { readonly IfNoneMatch: '*' } | { readonly IfMatch: string };

/**
 * The objects below one prefix of a bucket. Keys are relative to that prefix. A failure is a `TransientError` where
 * another try may help and a `FatalError` otherwise, names the object, and shows no secret.
 *
 * @example
 * const bucket = new Bucket('s3://drop/incoming', connection);
 * for await (const { key, etag } of bucket.list('', { recursive: false })) {
 *   const object = await bucket.open(key, etag);
 * }
 */
export class Bucket {
  readonly client: BucketClient;
  readonly buffers = new PartBuffers();

  constructor(url: string, connection: S3Connection = {}, timeoutSeconds?: number) {
    this.client = new BucketClient(url, connection, timeoutSeconds);
  }

  /** Every object whose key starts with `prefix`. The empty objects that consoles make as folders are left out. */
  async *list(prefix = '', { recursive = true } = {}): AsyncGenerator<ListedObject> {
    for await (const { objects } of this.pages(prefix, recursive ? undefined : '/')) {
      yield* objects.filter(({ key }) => key !== '' && !key.endsWith('/'));
    }
  }

  async listAll(prefix: string): Promise<ListedObject[]> {
    const objects: ListedObject[] = [];
    for await (const object of this.list(prefix)) {
      objects.push(object);
    }
    return objects;
  }

  /** The names of the folders directly below `prefix`, which ends with a slash. */
  async *listFolders(prefix: string): AsyncGenerator<string> {
    for await (const { folders } of this.pages(prefix, '/')) {
      yield* folders.map((folder) => folder.slice(prefix.length, -1));
    }
  }

  /** An object's own metadata, or undefined if there is no such object. */
  metadataOf(key: string): Promise<Record<string, string> | undefined> {
    return this.client.request('look up', key, async (s3, object) => {
      try {
        const { Metadata = {} } = await s3.headObject(object);
        return Metadata;
      } catch (error) {
        if (statusOf(error) !== NOT_FOUND) {
          throw error;
        }
        return undefined;
      }
    });
  }

  async has(key: string): Promise<boolean> {
    return (await this.metadataOf(key)) !== undefined;
  }

  /**
   * Starts to read an object. Resolves to undefined if there is none, or none with the given ETag. After a dropped
   * connection the content goes on where it was, and never mixes two versions of the object.
   */
  async open(key: string, etag?: string): Promise<OpenObject | undefined> {
    const response = await this.get(key, { IfMatch: etag });
    if (!response) {
      return undefined;
    }
    const { body, size } = response;
    return { etag: response.etag, content: this.resume(key, response.etag, size, body), close: () => body.destroy() };
  }

  /** Reads a small object whole. */
  async read(key: string): Promise<Buffer | undefined> {
    const object = await this.open(key);
    return object && buffer(object.content);
  }

  /**
   * Writes an object to a new file, or at `offset` into one that exists. Resolves to undefined, and writes nothing, if
   * there is no such object.
   */
  async download(key: string, path: string, { signal, offset }: { signal?: AbortSignal; offset?: number } = {}) {
    const object = await this.open(key);
    if (!object) {
      return undefined;
    }
    const { content, etag, close } = object;
    const hash = createHash('sha256');
    let size = 0;
    async function* hashAndCount() {
      for await (const bytes of content) {
        hash.update(bytes);
        size += bytes.length;
        yield bytes;
      }
    }
    const flags = offset === undefined ? 'w' : 'r+';
    const file = createWriteStream(path, { flags, start: offset, highWaterMark: WRITE_BUFFER_BYTES });
    await pipeline(hashAndCount, file, { signal }).finally(close);
    return { etag, size, sha256: hash.digest('hex') };
  }

  /** Writes an object in one request. Resolves to its ETag, or to undefined if the condition does not hold. */
  write(key: string, content: Buffer | string, condition?: WriteCondition): Promise<string | undefined> {
    const body = { Body: content, ContentLength: Buffer.byteLength(content) };
    return this.client.request('write', key, (s3, object) =>
      s3.putObject({ ...object, ...condition, ...body }).then(({ ETag = '' }) => ETag, ignoreFailedCondition),
    );
  }

  async delete(key: string): Promise<void> {
    await this.client.request('delete', key, (s3, object) => s3.deleteObject(object));
  }

  /** Deletes every object whose key starts with `prefix`. */
  async deleteAll(prefix: string): Promise<void> {
    for await (const { objects } of this.pages(prefix)) {
      const Objects = objects.map(({ key }) => ({ Key: this.client.address.prefix + key }));
      if (Objects.length === 0) {
        continue;
      }
      await this.client.request('delete', prefix, async (s3, { Bucket }) => {
        // The response is a 200 even when some of the objects were refused.
        const { Errors = [] } = await s3.deleteObjects({ Bucket, Delete: { Objects, Quiet: true } });
        const refusal = Errors.find(({ Code }) => Code !== 'NoSuchKey');
        if (refusal) {
          throw new Error(`the store refused with ${refusal.Code}`);
        }
      });
    }
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private async *pages(prefix: string, Delimiter?: string) {
    let ContinuationToken: string | undefined;
    do {
      // XML cannot hold every character that a key can, so the keys are asked for percent-encoded.
      const options = { Delimiter, ContinuationToken, MaxKeys: KEYS_PER_DELETE, EncodingType: 'url' } as const;
      const page = await this.client.request('list', prefix, (s3, { Bucket, Key }) =>
        s3.listObjectsV2({ Bucket, Prefix: Key, ...options }),
      );
      if (page.Name === undefined) {
        throw new FatalError(`Cannot list ${this.client.urlOf(prefix)}: the endpoint does not respond as S3 does.`);
      }
      const relative = (key = '') => {
        const decoded = page.EncodingType === 'url' ? decodeURIComponent(key.replaceAll('+', ' ')) : key;
        return decoded.slice(this.client.address.prefix.length);
      };
      const objects = (page.Contents ?? []).map(({ Key, Size = 0, ETag = '', LastModified }): ListedObject => {
        return { key: relative(Key), size: Size, etag: ETag, modifiedAt: LastModified?.getTime() ?? Date.now() };
      });
      yield { objects, folders: (page.CommonPrefixes ?? []).map(({ Prefix }) => relative(Prefix)) };
      ContinuationToken = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (ContinuationToken !== undefined);
  }

  private get(key: string, options: { IfMatch?: string; Range?: string }) {
    return this.client.request('read', key, async (s3, object) => {
      const response = await s3.getObject({ ...object, ...options }).catch(ignoreFailedCondition);
      if (!response) {
        return undefined;
      }
      const body = response.Body as Readable;
      // An error before the first read must not end the process. The reader still gets it.
      body.on('error', () => {});
      return { body, etag: response.ETag ?? '', size: response.ContentLength };
    });
  }

  private async *resume(key: string, etag: string, size: number | undefined, firstBody: Readable) {
    let body = firstBody;
    let position = 0;
    let resumes = 0;
    for (;;) {
      try {
        for await (const bytes of body as AsyncIterable<Buffer>) {
          position += bytes.length;
          resumes = 0;
          yield bytes;
        }
        return;
      } catch (error) {
        if (position === size) {
          return;
        }
        if (!isRetryable(error) || resumes === MAX_RESUMES_WITHOUT_PROGRESS) {
          throw this.client.errorOf(error, 'read', key);
        }
      }
      resumes++;
      const rest = await this.get(key, { IfMatch: etag, Range: `bytes=${position}-` });
      if (!rest) {
        throw new TransientError(`${this.client.urlOf(key)} changed while it was being read.`);
      }
      body = rest.body;
      if (size !== undefined && rest.size !== size - position) {
        body.destroy();
        throw new TransientError(`The download of ${this.client.urlOf(key)} broke off, and the store ignores ranges.`);
      }
    }
  }
}

/** A handler for `.catch`. S3 reports a condition on an object that does not exist as `NoSuchKey`. */
export function ignoreFailedCondition(error: unknown): undefined {
  if (statusOf(error) !== PRECONDITION_FAILED && errorNameOf(error) !== 'NoSuchKey') {
    throw error;
  }
}
