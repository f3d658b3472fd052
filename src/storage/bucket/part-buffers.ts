import type { FileHandle } from 'node:fs/promises';
import { TransientError } from '../../core/errors.js';

/** S3's smallest size for any part but the last. */
export const MIN_PART_BYTES = 5 * 1024 * 1024;
export const PARTS_AT_ONCE = 4;
/** Smaller reads are not worth a wait for a buffer. */
const MAX_UNPOOLED_BYTES = 256 * 1024;

/** The buffers that all writes to one bucket share, so that memory grows neither with a file's size nor with their number. */
export class PartBuffers {
  private readonly free: Buffer[] = Array.from({ length: PARTS_AT_ONCE }, () => Buffer.alloc(0));
  private readonly waiting: ((buffer: Buffer) => void)[] = [];

  /** Reads a range of a file, and lends the bytes to `use`. The SDK can retry a buffer, which it cannot do with a stream. */
  async withFileRange<Result>(
    file: FileHandle,
    start: number,
    length: number,
    use: (bytes: Buffer) => Promise<Result>,
  ): Promise<Result> {
    if (length <= MAX_UNPOOLED_BYTES) {
      return use(await fill(Buffer.allocUnsafe(length), file, start));
    }
    let buffer = this.free.pop() ?? (await new Promise<Buffer>((resolve) => this.waiting.push(resolve)));
    try {
      if (buffer.length < length) {
        buffer = Buffer.allocUnsafe(Math.max(length, MIN_PART_BYTES));
      }
      return await use(await fill(buffer.subarray(0, length), file, start));
    } finally {
      this.giveBack(buffer);
    }
  }

  private giveBack(buffer: Buffer): void {
    const next = this.waiting.shift();
    if (next) {
      next(buffer);
    } else {
      this.free.push(buffer);
    }
  }
}

async function fill(buffer: Buffer, file: FileHandle, start: number): Promise<Buffer> {
  let filled = 0;
  while (filled < buffer.length) {
    const { bytesRead } = await file.read(buffer, filled, buffer.length - filled, start + filled);
    if (bytesRead === 0) {
      throw new TransientError('A file was cut short while it was being sent to the store.');
    }
    filled += bytesRead;
  }
  return buffer;
}
