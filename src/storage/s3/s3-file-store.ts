import { mkdir, utimes } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { Readable } from 'node:stream';
import { FatalError } from '../../core/errors.js';
import type { StoredFile } from '../../core/run.js';
import type { UploadedFile } from '../../core/uploaded-file.js';
import type { S3Connection } from '../bucket/address.js';
import { Bucket } from '../bucket/bucket.js';
import { exists, sizeOf } from '../disk.js';
import type { FileInventory, FileStore } from '../file-store.js';
import { forEachFile } from '../for-each-file.js';
import type { Upload } from '../upload.js';
import type { Workspace } from '../workspace.js';
import { outputKeys, uploadPrefix, versionOf } from './keys.js';
import { downloadFirst } from './listed-outputs.js';
import { Mutex } from './mutex.js';
import { S3InstanceFiles } from './s3-instance-files.js';
import { S3Inventory } from './s3-inventory.js';
import { S3Upload } from './s3-upload.js';
import { COPY_LIFETIME_MS, Scratch } from './scratch.js';

/** How long local copies wait for the next partition. */
const LINGER_MS = 30_000;
const PROBE_KEY = '.chunkwise';

/** Keeps files in a bucket. Jobs work on copies in this process's scratch space, which last as long as their runs. */
export class S3FileStore implements FileStore {
  readonly inventory: FileInventory;
  private readonly instancesRoot: string;
  /** The instances that have local copies. */
  private readonly instances = new Map<string, S3InstanceFiles>();
  /** Lets partitions that start together fetch their upload once. */
  private readonly uploadMutexes = new Map<string, Mutex>();

  private constructor(
    private readonly bucket: Bucket,
    private readonly scratch: Scratch,
  ) {
    this.inventory = new S3Inventory(bucket);
    this.instancesRoot = join(scratch.root, 'instances');
  }

  /** Throws unless the bucket can be listed and written, and honours conditions. */
  static async open(url: string, connection: S3Connection | undefined, dataFolder: string): Promise<S3FileStore> {
    const bucket = new Bucket(url, connection);
    try {
      await probe(bucket);
      return new S3FileStore(bucket, await Scratch.open(dataFolder));
    } catch (error) {
      await bucket.close();
      throw error;
    }
  }

  beginUpload(uploadId: string): Upload {
    return new S3Upload(uploadId, this.bucket, this.scratch, this.uploadFolderOf(uploadId));
  }

  async fetchUpload(uploadId: string, files: readonly UploadedFile[], signal?: AbortSignal): Promise<StoredFile[]> {
    const folder = this.uploadFolderOf(uploadId);
    const copies = files.map(({ name, size, sha256 }, index) => ({
      name,
      size,
      sha256,
      path: join(folder, String(index)),
    }));
    const fetchAll = () =>
      forEachFile(copies.entries(), ([index, copy]) =>
        this.fetchUploadedFile(uploadPrefix(uploadId) + index, copy, signal),
      );
    const mutex = this.uploadMutexes.get(uploadId) ?? new Mutex();
    this.uploadMutexes.set(uploadId, mutex);
    const release = this.scratch.hold(folder);
    try {
      await mutex.run(fetchAll);
      return copies;
    } finally {
      this.uploadMutexes.delete(uploadId);
      release(signal ? 0 : COPY_LIFETIME_MS);
    }
  }

  /** `fetchUpload` has checked each file against its hash. */
  findChangedFile(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  deleteUpload(uploadId: string): Promise<void> {
    this.scratch.remove(this.uploadFolderOf(uploadId));
    return this.bucket.deleteAll(uploadPrefix(uploadId));
  }

  forInstance(instanceId: string): S3InstanceFiles {
    const folder = join(this.instancesRoot, instanceId);
    return this.instances.get(instanceId) ?? new S3InstanceFiles(this.bucket, this.scratch, instanceId, folder);
  }

  openWorkspace(instanceId: string, uploadId: string | null): Workspace {
    const files = this.forInstance(instanceId);
    this.instances.set(instanceId, files);
    const releaseInstance = this.scratch.hold(join(this.instancesRoot, instanceId), () => {
      this.instances.delete(instanceId);
      files.markDiscarded();
    });
    const releaseUpload = uploadId === null ? undefined : this.scratch.hold(this.uploadFolderOf(uploadId));
    return {
      restore: (outputs, options) => files.restore(outputs, options),
      fetchOutput: (file) => files.fetchOutput(file),
      save: (addedOutputs) => files.save(addedOutputs),
      release({ expectMore }) {
        const lingerMs = expectMore ? LINGER_MS : 0;
        releaseInstance(lingerMs);
        releaseUpload?.(lingerMs);
      },
    };
  }

  async openOutput(file: StoredFile): Promise<Readable | undefined> {
    for (const key of this.locate(file).keys) {
      const object = await this.bucket.open(key);
      if (object) {
        return Readable.from(object.content, { objectMode: false }).once('close', object.close);
      }
    }
    return undefined;
  }

  async withLocalCopy(file: StoredFile): Promise<StoredFile> {
    const { instanceId, relativePath, keys } = this.locate(file);
    const folder = join(this.scratch.copiesRoot, instanceId);
    const path = join(folder, versionOf(file), relativePath);
    await mkdir(folder, { recursive: true });
    await utimes(folder, new Date(), new Date());
    if (!(await exists(path))) {
      await this.scratch.writeAtomically(path, (temporary) => downloadFirst(this.bucket, keys, temporary));
    }
    return { ...file, path };
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.scratch.close(), this.bucket.close()]);
  }

  private uploadFolderOf(uploadId: string): string {
    return join(this.scratch.root, 'uploads', uploadId);
  }

  /** Works out an output's keys from its path, which is `<instance>/output/…` below the folder of all instances. */
  private locate(file: StoredFile) {
    const [instanceId = '', , ...parts] = relative(this.instancesRoot, file.path).split(sep);
    const relativePath = parts.join('/');
    return { instanceId, relativePath, keys: outputKeys(instanceId, relativePath, versionOf(file)) };
  }

  private async fetchUploadedFile(key: string, { name, path, size, sha256 }: StoredFile, signal?: AbortSignal) {
    if ((await sizeOf(path)) === size) {
      return;
    }
    await this.scratch.writeAtomically(path, async (temporary) => {
      const object = await this.bucket.download(key, temporary, { signal });
      if (object?.sha256 !== sha256) {
        const problem = object ? 'has changed since it was uploaded' : 'is missing';
        throw new FatalError(
          `${name} ${problem}. Put the original back at ${this.bucket.client.urlOf(key)}, or launch the job anew.`,
        );
      }
    });
  }
}

async function probe(bucket: Bucket): Promise<void> {
  await bucket.listAll(PROBE_KEY);
  const create = () => bucket.write(PROBE_KEY, '', { IfNoneMatch: '*' });
  if ((await create()) !== undefined && (await create()) !== undefined) {
    throw new FatalError(
      `The store of ${bucket.client.urlOf('')} ignores If-None-Match, so it cannot keep a stalled worker from replacing a file.`,
    );
  }
}
