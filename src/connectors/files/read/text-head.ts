import type { StoredFile } from '../../../core/run.js';
import { openBytes } from '../text/byte-source.js';

const HEAD_BYTES = 64 * 1024;

/** The start of a file, unpacked if it is gzip. */
export async function readFirstBytes(file: StoredFile): Promise<Buffer> {
  const source = await openBytes(file, 0);
  try {
    return await source.peek(HEAD_BYTES);
  } finally {
    await source.close();
  }
}

/**
 * Decodes bytes so that only the ASCII characters are right, which is enough to tell a format or find an XML
 * declaration. This avoids detecting the encoding, which may read the whole file. It works for UTF-16 and UTF-32 too,
 * since they only put zero bytes beside ASCII characters.
 */
export function decodeAsciiOnly(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
}
