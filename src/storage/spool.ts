import { randomBytes } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { FatalError } from '../core/errors.js';
import { appendPieces, ignoring, makeDirectory, syncDirectory } from './disk.js';

/** The end of a spool: a segment file, and how many of its bytes count. */
export type SpoolEnd = { readonly segment: string; readonly length: number };

/** One appended entry. `data` must be called before the next frame is asked for. */
export interface Frame<Index> {
  readonly index: Index;
  data(): Promise<Buffer>;
}

/** Four 32-bit numbers: the length and the checksum of the index, then of the data. */
const PREFIX_BYTES = 16;

/**
 * An append-only work file that can be taken up at any earlier end. Each `Spool` object appends to a new segment of
 * its own, which starts by naming the end it continues. Nothing is truncated or written twice, so a former owner that
 * is still running cannot touch a byte that counts.
 */
export class Spool<Index> {
  private handle: FileHandle | undefined;

  constructor(
    private readonly directory: string,
    public end: SpoolEnd | null,
  ) {}

  /** Durable when it returns. After a failure, go on with a new `Spool`. */
  async append(index: Index, data: readonly Buffer[]): Promise<void> {
    let pieces = frameOf(index, data);
    let start = this.end;
    if (!this.handle || !start) {
      pieces = [...frameOf(this.end, []), ...pieces];
      start = { segment: `${randomBytes(8).toString('hex')}.spool`, length: 0 };
      await makeDirectory(this.directory);
      this.handle = await open(join(this.directory, start.segment), 'ax');
      await syncDirectory(this.directory);
    }
    const length = await appendPieces(this.handle, pieces);
    await this.handle.datasync();
    this.end = { segment: start.segment, length: start.length + length };
  }

  /** Every frame up to `end`, oldest first. */
  async *frames(): AsyncGenerator<Frame<Index>> {
    const chain: SpoolEnd[] = [];
    for (let end = this.end; end;) {
      chain.push(end);
      for await (const link of this.framesOf<SpoolEnd | null>(end)) {
        end = link.index;
        break;
      }
    }
    for (const end of chain.reverse()) {
      let isLink = true;
      for await (const frame of this.framesOf<Index>(end)) {
        if (!isLink) yield frame;
        isLink = false;
      }
    }
  }

  async close(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    await handle?.close();
  }

  private async *framesOf<T>({ segment, length }: SpoolEnd): AsyncGenerator<Frame<T>> {
    const lost = (how: string) =>
      new FatalError(`The work file ${segment} is ${how}, so the output cannot be completed. Launch the job again.`);
    const handle = await open(join(this.directory, segment)).catch(ignoring('ENOENT'));
    if (!handle) throw lost('missing');
    const read = async (position: number, size: number, checksum?: number) => {
      if (position + size > length) throw lost('damaged');
      const buffer = Buffer.allocUnsafe(size);
      for (let done = 0; done < size;) {
        const { bytesRead } = await handle.read(buffer, done, size - done, position + done);
        if (bytesRead === 0) throw lost('cut short');
        done += bytesRead;
      }
      if (checksum !== undefined && crc32(buffer) !== checksum) throw lost('damaged');
      return buffer;
    };
    try {
      if ((await handle.stat()).size < length) throw lost('cut short');
      let position = 0;
      do {
        const prefix = await read(position, PREFIX_BYTES);
        const index = await read(position + PREFIX_BYTES, prefix.readUInt32LE(0), prefix.readUInt32LE(4));
        const [dataAt, dataBytes] = [position + PREFIX_BYTES + index.length, prefix.readUInt32LE(8)];
        yield {
          index: JSON.parse(index.toString()) as T,
          data: () => read(dataAt, dataBytes, prefix.readUInt32LE(12)),
        };
        position = dataAt + dataBytes;
      } while (position < length);
    } finally {
      await handle.close();
    }
  }
}

function frameOf(index: unknown, data: readonly Buffer[]): Buffer[] {
  const json = Buffer.from(JSON.stringify(index));
  const length = data.reduce((sum, piece) => sum + piece.length, 0);
  // zlib starts a checksum afresh when it is given no bytes.
  const checksum = data.reduce((sum, piece) => (piece.length > 0 ? crc32(piece, sum) : sum), 0);
  const prefix = Buffer.alloc(PREFIX_BYTES);
  [json.length, crc32(json), length, checksum].forEach((value, at) => prefix.writeUInt32LE(value, at * 4));
  return [prefix, json, ...data];
}
