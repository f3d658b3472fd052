import { open, type FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { FatalError, messageOf } from '../../../core/errors.js';
import type { StoredFile } from '../../../core/run.js';

const READ_BYTES = 256 * 1024;
const MIN_UNPACKED_LIMIT = 256 * 1024 * 1024;
/** Tables compress by a factor of 5 to 50, while a decompression bomb reaches 1,000. */
const MAX_PACKING_RATIO = 200;

/** A file's bytes from some offset on, unpacked if its content is gzip. */
export interface ByteSource {
  /** The next `count` bytes, without taking them. Fewer only at the end. */
  peek(count: number): Promise<Buffer>;
  skip(count: number): void;
  /** The share of the file that lies before `offset`, which counts unpacked bytes. */
  shareAt(offset: number): number;
  close(): Promise<void>;
}

/** Opens a file at `offset`, which counts unpacked bytes. The caller closes it. */
export async function openBytes(file: StoredFile, offset: number, maxUnpackedBytes?: number): Promise<ByteSource> {
  const { handle, packed } = await openChecked(file);
  const limit = unpackedLimitOf(file, maxUnpackedBytes);
  const packing = { ratio: 1 };
  const chunks = packed ? unpack(handle, file.name, offset, limit, packing) : readFrom(handle, offset);
  let held: Buffer = Buffer.alloc(0);
  return {
    async peek(count) {
      const parts = [held];
      for (let length = held.length; length < count;) {
        const next = await chunks.next();
        if (next.done) {
          break;
        }
        parts.push(next.value);
        length += next.value.length;
      }
      if (parts.length > 1) {
        held = Buffer.concat(parts);
      }
      return held.subarray(0, count);
    },
    skip(count) {
      held = held.subarray(count);
    },
    shareAt: (at) => (file.size === 0 ? 1 : Math.min(1, at / packing.ratio / file.size)),
    async close() {
      await chunks.return();
      await handle.close();
    },
  };
}

/** The most bytes that a compressed file may unpack to. */
export function unpackedLimitOf(file: StoredFile, maxUnpackedBytes: number | undefined): number {
  return maxUnpackedBytes ?? Math.max(MIN_UNPACKED_LIMIT, file.size * MAX_PACKING_RATIO);
}

/** The advice is for whoever sends the file, since only the job's author can set `maxUnpackedBytes`. */
export function unpackedLimitError(name: string, limit: number): FatalError {
  return new FatalError(
    `${name} unpacks to more than the limit of ${limit} bytes. Send it unpacked, or split it into smaller files.`,
  );
}

async function openChecked(file: StoredFile): Promise<{ handle: FileHandle; packed: boolean }> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(file.path);
    const { size } = await handle.stat();
    if (size !== file.size) {
      throw new Error(`it has ${size} bytes, and had ${file.size} when it was stored`);
    }
    const { buffer } = await handle.read(Buffer.alloc(3), 0, 3, 0);
    return { handle, packed: buffer.toString('hex') === '1f8b08' };
  } catch (error) {
    await handle?.close();
    throw new FatalError(`${file.name} cannot be read: ${messageOf(error)}`, { cause: error });
  }
}

async function* readFrom(handle: FileHandle, offset: number): AsyncGenerator<Buffer, void> {
  for (;;) {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(READ_BYTES), 0, READ_BYTES, offset);
    if (bytesRead === 0) {
      return;
    }
    offset += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** gzip has no way to seek, so what lies before `offset` is unpacked and dropped. */
async function* unpack(handle: FileHandle, name: string, offset: number, limit: number, packing: { ratio: number }) {
  const gunzip = createGunzip({ chunkSize: READ_BYTES });
  // A failure destroys `gunzip`, and so reaches the loop below.
  pipeline(readFrom(handle, 0), gunzip, () => {});
  let total = 0;
  try {
    for await (const bytes of gunzip as AsyncIterable<Buffer>) {
      total += bytes.length;
      if (total > limit) {
        break;
      }
      if (gunzip.bytesWritten > 0) {
        packing.ratio = total / gunzip.bytesWritten;
      }
      if (total > offset) {
        yield bytes.subarray(Math.max(0, bytes.length - (total - offset)));
      }
    }
  } catch (error) {
    throw new FatalError(`${name} is a damaged or incomplete gzip file (${messageOf(error)}).`, { cause: error });
  }
  if (total > limit) {
    throw unpackedLimitError(name, limit);
  }
}
