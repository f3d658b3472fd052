import type { StoredFile } from '../../../core/run.js';
import { openBytes } from '../text/byte-source.js';

const HEAD_BYTES = 64 * 1024;

/** The start of a file, unpacked if it is gzip. */
export async function headBytes(file: StoredFile): Promise<Buffer> {
  const source = await openBytes(file, 0);
  try {
    return await source.peek(HEAD_BYTES);
  } finally {
    await source.close();
  }
}

/**
 * Text in which the ASCII characters are right, which is enough to tell a format or find an XML declaration. It needs
 * no encoding, whose detection may read the whole file: UTF-16 and UTF-32 only put zero bytes beside them.
 */
export function asciiOf(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
}
