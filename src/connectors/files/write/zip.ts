import { createWriteStream } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

/** A file in a zip archive. It is opened when its turn comes. */
export interface ZipEntry {
  readonly name: string;
  readonly size?: number;
  open(): Readable;
}

/** Writes a zip archive to a scratch path or a stream. The same entries give the same bytes, because all carry a fixed time. */
export async function writeZip(target: string | Writable, entries: Iterable<ZipEntry>): Promise<void> {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  zip.on('error', fail);
  let currentSource: Readable | undefined;
  for (const entry of entries) {
    const options = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, size: entry.size };
    zip.addReadStreamLazy(entry.name, options, (provideStream) => {
      currentSource = entry.open();
      currentSource.on('error', fail);
      provideStream(null, currentSource);
    });
  }
  zip.end();
  try {
    await pipeline(output, typeof target === 'string' ? createWriteStream(target) : target);
  } finally {
    currentSource?.destroy();
  }
}
