import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { FatalError } from '../../core/errors.js';
import type { Frame, SpoolEnd } from '../spool.js';
import { ignoring } from '../system-errors.js';

// A frame is a prefix, the index as JSON, and the data. The prefix is four 32-bit numbers at these offsets.
const INDEX_LENGTH_OFFSET = 0;
const INDEX_CHECKSUM_OFFSET = 4;
const DATA_LENGTH_OFFSET = 8;
const DATA_CHECKSUM_OFFSET = 12;
const PREFIX_BYTES = 16;

/** The bytes of one frame, in pieces, so that the data is not copied. */
export function encodeFrame(index: unknown, data: readonly Buffer[]): Buffer[] {
  const indexJson = Buffer.from(JSON.stringify(index));
  let dataLength = 0;
  let dataChecksum = 0;
  for (const piece of data) {
    // zlib starts a checksum afresh when it is given no bytes.
    if (piece.length > 0) {
      dataLength += piece.length;
      dataChecksum = crc32(piece, dataChecksum);
    }
  }
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32LE(indexJson.length, INDEX_LENGTH_OFFSET);
  prefix.writeUInt32LE(crc32(indexJson), INDEX_CHECKSUM_OFFSET);
  prefix.writeUInt32LE(dataLength, DATA_LENGTH_OFFSET);
  prefix.writeUInt32LE(dataChecksum, DATA_CHECKSUM_OFFSET);
  return [prefix, indexJson, ...data];
}

/** Reads the frames of one segment file up to `end`. A segment has at least one frame. */
export async function* readSegment<Index>(directory: string, end: SpoolEnd): AsyncGenerator<Frame<Index>> {
  const handle = await open(join(directory, end.segment)).catch(ignoring('ENOENT'));
  if (!handle) {
    throw unreadableSegment(end, 'missing');
  }
  const readChecked = async (position: number, length: number, checksum: number) => {
    const bytes = await readExactly(handle, end, position, length);
    if (crc32(bytes) !== checksum) {
      throw unreadableSegment(end, 'damaged');
    }
    return bytes;
  };
  try {
    const { size } = await handle.stat();
    if (size < end.length) {
      throw unreadableSegment(end, 'cut short');
    }
    let position = 0;
    do {
      const prefix = await readExactly(handle, end, position, PREFIX_BYTES);
      const indexPosition = position + PREFIX_BYTES;
      const indexLength = prefix.readUInt32LE(INDEX_LENGTH_OFFSET);
      const dataPosition = indexPosition + indexLength;
      const dataLength = prefix.readUInt32LE(DATA_LENGTH_OFFSET);
      const indexJson = await readChecked(indexPosition, indexLength, prefix.readUInt32LE(INDEX_CHECKSUM_OFFSET));
      yield {
        index: JSON.parse(indexJson.toString()) as Index,
        data: () => readChecked(dataPosition, dataLength, prefix.readUInt32LE(DATA_CHECKSUM_OFFSET)),
      };
      position = dataPosition + dataLength;
    } while (position < end.length);
  } finally {
    await handle.close();
  }
}

async function readExactly(handle: FileHandle, end: SpoolEnd, position: number, length: number): Promise<Buffer> {
  if (position + length > end.length) {
    throw unreadableSegment(end, 'damaged');
  }
  const buffer = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await handle.read(buffer, filled, length - filled, position + filled);
    if (bytesRead === 0) {
      throw unreadableSegment(end, 'cut short');
    }
    filled += bytesRead;
  }
  return buffer;
}

function unreadableSegment({ segment }: SpoolEnd, problem: 'missing' | 'damaged' | 'cut short'): FatalError {
  return new FatalError(
    `The work file ${segment} is ${problem}, so the output cannot be completed. Launch the job again.`,
  );
}
