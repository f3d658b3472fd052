import { open } from 'node:fs/promises';
import { appendPieces } from '../../../storage/disk.js';
import { forEachFile } from '../../../storage/for-each-file.js';

const BYTES_PER_FILE = 2 << 20;
const MAX_BYTES = 16 << 20;
const MAX_PIECES = 50_000;

/** Gathers pieces of many files, so that each file is opened seldom. One lot is written while the next is gathered. */
export class HeldPieces {
  private held = new Map<string, Buffer[]>();
  private bytes = 0;
  private count = 0;
  private writing: Promise<void> = Promise.resolve();

  add(path: string, piece: Buffer): void {
    if (!this.held.get(path)?.push(piece)) this.held.set(path, [piece]);
    this.bytes += piece.length;
    this.count++;
  }

  async releaseIfFull(): Promise<void> {
    if (this.bytes > Math.min(MAX_BYTES, this.held.size * BYTES_PER_FILE) || this.count > MAX_PIECES)
      await this.release();
  }

  async flush(): Promise<void> {
    await this.release();
    await this.writing;
  }

  /** Waits until nothing is being written, however that ends. */
  async settle(): Promise<void> {
    await Promise.allSettled([this.writing]);
  }

  private async release(): Promise<void> {
    await this.writing;
    this.writing = forEachFile(this.held, append);
    // The next release reports it.
    this.writing.catch(() => {});
    this.held = new Map();
    this.bytes = this.count = 0;
  }
}

async function append([path, pieces]: [string, Buffer[]]): Promise<void> {
  const handle = await open(path, 'a');
  try {
    await appendPieces(handle, pieces);
  } finally {
    await handle.close();
  }
}
