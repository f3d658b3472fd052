import { randomBytes } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { appendPieces, makeDirectory, syncDirectory } from '../disk.js';
import type { Frame, Spool, SpoolEnd } from '../spool.js';
import { encodeFrame, readSegment } from './spool-segment.js';

/**
 * A spool that is a chain of segment files. Each `LocalSpool` object appends to a new segment of its own, whose first
 * frame is a link to the end that it continues. Nothing is truncated or written twice, so a former owner that is still
 * running cannot touch a byte that counts.
 */
export class LocalSpool<Index> implements Spool<Index> {
  private handle: FileHandle | undefined;

  constructor(
    private readonly directory: string,
    public end: SpoolEnd | null,
    /** Called before a segment is read, for a spool whose segments may not be on this disk yet. */
    private readonly fetchSegment?: (end: SpoolEnd) => Promise<void>,
  ) {}

  async append(index: Index, data: readonly Buffer[]): Promise<void> {
    let pieces = encodeFrame(index, data);
    let start = this.end;
    if (!this.handle || !start) {
      const linkFrame = encodeFrame(this.end, []);
      pieces = [...linkFrame, ...pieces];
      start = { segment: `${randomBytes(8).toString('hex')}.spool`, length: 0 };
      await makeDirectory(this.directory);
      this.handle = await open(join(this.directory, start.segment), 'ax');
      await syncDirectory(this.directory);
    }
    const appendedBytes = await appendPieces(this.handle, pieces);
    await this.handle.datasync();
    this.end = { segment: start.segment, length: start.length + appendedBytes };
  }

  async *frames(): AsyncGenerator<Frame<Index>> {
    for (const end of await this.segmentsOldestFirst()) {
      let isLinkFrame = true;
      for await (const frame of readSegment<Index>(this.directory, end)) {
        if (!isLinkFrame) {
          yield frame;
        }
        isLinkFrame = false;
      }
    }
  }

  async close(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    await handle?.close();
  }

  private async segmentsOldestFirst(): Promise<SpoolEnd[]> {
    const newestFirst: SpoolEnd[] = [];
    let end = this.end;
    while (end) {
      newestFirst.push(end);
      await this.fetchSegment?.(end);
      end = await this.readLink(end);
    }
    return newestFirst.reverse();
  }

  /** The end that a segment continues, or null for the first segment. */
  private async readLink(end: SpoolEnd): Promise<SpoolEnd | null> {
    for await (const linkFrame of readSegment<SpoolEnd | null>(this.directory, end)) {
      return linkFrame.index;
    }
    return null;
  }
}
