import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bucket } from '../bucket/bucket.js';
import { sizeOf } from '../disk.js';
import { forEachFile } from '../for-each-file.js';
import { LocalSpool } from '../local/local-spool.js';
import type { Frame, Spool, SpoolEnd } from '../spool.js';
import type { Scratch } from './scratch.js';

/**
 * A local spool whose appends are also stored as objects, each named by its segment and its offset there. No key is
 * written twice. Segments that another machine wrote are put together again from their objects.
 */
export class S3Spool<Index> implements Spool<Index> {
  private local: LocalSpool<Index>;

  constructor(
    private readonly bucket: Bucket,
    private readonly prefix: string,
    private readonly scratch: Scratch,
    private readonly directory: string,
    public end: SpoolEnd | null,
  ) {
    this.local = this.openLocal();
  }

  async append(index: Index, data: readonly Buffer[]): Promise<void> {
    try {
      await this.local.append(index, data);
      await this.storeUpTo(this.local.end!);
    } catch (error) {
      // The local segment may have the frame. Another append must not count it.
      await this.local.close();
      this.local = this.openLocal();
      throw error;
    }
    this.end = this.local.end;
  }

  frames(): AsyncIterable<Frame<Index>> {
    return this.local.frames();
  }

  close(): Promise<void> {
    return this.local.close();
  }

  private openLocal(): LocalSpool<Index> {
    return new LocalSpool(this.directory, this.end, (segmentEnd) => this.fetchSegment(segmentEnd));
  }

  private async storeUpTo({ segment, length }: SpoolEnd): Promise<void> {
    const offset = this.end?.segment === segment ? this.end.length : 0;
    const key = this.prefix + (offset === 0 ? segment : `${segment}.${offset}`);
    const file = await open(join(this.directory, segment));
    try {
      await this.bucket.buffers.withFileRange(file, offset, length - offset, (bytes) => this.bucket.write(key, bytes));
    } finally {
      await file.close();
    }
  }

  /** If objects are missing, so is the file or its end, which the spool's reader reports. */
  private async fetchSegment({ segment, length }: SpoolEnd): Promise<void> {
    const path = join(this.directory, segment);
    if (((await sizeOf(path)) ?? 0) >= length) {
      return;
    }
    const pieces = await this.listPieces(segment, length);
    if (pieces.length === 0) {
      return;
    }
    await this.scratch.writeAtomically(path, async (temporary) => {
      await (await open(temporary, 'w')).close();
      await forEachFile(pieces, ({ key, offset }) => this.bucket.download(key, temporary, { offset }));
    });
  }

  /** The objects that hold a segment's first `length` bytes, up to the first gap. */
  private async listPieces(segment: string, length: number): Promise<{ key: string; offset: number }[]> {
    const firstKey = this.prefix + segment;
    const sizes = new Map((await this.bucket.listAll(firstKey)).map(({ key, size }) => [key, size]));
    const pieces = [];
    let offset = 0;
    while (offset < length) {
      const key = offset === 0 ? firstKey : `${firstKey}.${offset}`;
      const size = sizes.get(key);
      if (!size) {
        break;
      }
      pieces.push({ key, offset });
      offset += size;
    }
    return pieces;
  }
}
