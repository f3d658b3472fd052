import { createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

/** A file in a zip archive. It is opened when its turn comes. */
export interface ZipEntry {
  readonly name: string;
  readonly size?: number;
  open(): Readable;
}

/** The same entries give the same bytes: no entry carries a real time. */
export async function writeZip(path: string, entries: Iterable<ZipEntry>): Promise<void> {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  zip.on('error', fail);
  let source: Readable | undefined;
  for (const entry of entries) {
    const options = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, size: entry.size };
    zip.addReadStreamLazy(entry.name, options, (give) => give(null, (source = entry.open().on('error', fail))));
  }
  zip.end();
  try {
    await pipeline(output, createWriteStream(path));
  } finally {
    source?.destroy();
  }
}
