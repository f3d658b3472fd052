import { open } from 'node:fs/promises';
import { appendPieces } from '../../../storage/disk.js';
import { forEachFile } from '../../../storage/for-each-file.js';

const MEBIBYTE = 1024 * 1024;
const BATCH_BYTES_PER_FILE = 2 * MEBIBYTE;
const MAX_BATCH_BYTES = 16 * MEBIBYTE;
const MAX_BATCH_PIECES = 50_000;

/**
 * Appends to many scratch files in batches, so that each file is seldom opened. One batch is written while the next is
 * gathered.
 */
export class BatchedAppender {
  private piecesByPath = new Map<string, Buffer[]>();
  private byteCount = 0;
  private pieceCount = 0;
  private pendingWrite: Promise<void> = Promise.resolve();

  add(path: string, piece: Buffer): void {
    const pieces = this.piecesByPath.get(path);
    if (pieces) {
      pieces.push(piece);
    } else {
      this.piecesByPath.set(path, [piece]);
    }
    this.byteCount += piece.length;
    this.pieceCount++;
  }

  async writeIfFull(): Promise<void> {
    const maxBytes = Math.min(MAX_BATCH_BYTES, this.piecesByPath.size * BATCH_BYTES_PER_FILE);
    if (this.byteCount > maxBytes || this.pieceCount > MAX_BATCH_PIECES) {
      await this.startWritingBatch();
    }
  }

  /** Writes everything that has been added, and waits for it. */
  async flush(): Promise<void> {
    await this.startWritingBatch();
    await this.pendingWrite;
  }

  /** Waits until nothing is being written, whether the write succeeds or fails. */
  async waitUntilIdle(): Promise<void> {
    await Promise.allSettled([this.pendingWrite]);
  }

  private async startWritingBatch(): Promise<void> {
    await this.pendingWrite;
    this.pendingWrite = forEachFile(this.piecesByPath, appendToFile);
    // A failure is thrown when the write is next awaited. Until then it must not count as an unhandled rejection.
    this.pendingWrite.catch(() => {});
    this.piecesByPath = new Map();
    this.byteCount = 0;
    this.pieceCount = 0;
  }
}

async function appendToFile([path, pieces]: [string, Buffer[]]): Promise<void> {
  const handle = await open(path, 'a');
  try {
    await appendPieces(handle, pieces);
  } finally {
    await handle.close();
  }
}
