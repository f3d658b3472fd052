import { isUtf8 } from 'node:buffer';
import { constants, type Stats } from 'node:fs';
import { lstat, open, readdir } from 'node:fs/promises';
import { resolve, sep } from 'node:path';
import type { InboxFile, InboxSource } from '../../core/inbox-source.js';

const READ_BUFFER_BYTES = 1024 * 1024;

/** A folder of this machine. Links are not followed, since whoever drops files could point one at any other file. */
export function folderSource(folder: string): InboxSource {
  const prefix = Buffer.from(resolve(folder) + sep);
  return {
    async list(isWanted, signal) {
      const files: InboxFile[] = [];
      // Names are taken as bytes, because one that is not UTF-8 could not be opened again from its text.
      for (const nameBytes of await readdir(folder, { encoding: 'buffer' })) {
        const name = nameBytes.toString(isUtf8(nameBytes) ? 'utf8' : 'latin1');
        const path = Buffer.concat([prefix, nameBytes]);
        const stats = isWanted(name) ? await lstat(path).catch(ignoreMissing) : undefined;
        if (stats?.isFile()) {
          const version = versionOf(stats);
          const read: InboxFile['read'] = (consume) => readVersion(path, version, consume, signal);
          files.push({ name, version, modifiedAt: stats.mtimeMs, read });
        }
      }
      return files;
    },
  };
}

async function readVersion(
  path: Buffer,
  version: string,
  consume: Parameters<InboxFile['read']>[0],
  signal: AbortSignal,
): Promise<boolean> {
  // Without O_NONBLOCK, opening would hang if a named pipe had taken the file's place.
  const handle = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK).catch(
    ignoreMissing,
  );
  if (!handle) {
    return false;
  }
  async function* content(from: NonNullable<typeof handle>) {
    yield* from.createReadStream({ autoClose: false, highWaterMark: READ_BUFFER_BYTES, signal });
  }
  try {
    if (versionOf(await handle.stat()) !== version) {
      return false;
    }
    await consume(content(handle));
    return versionOf(await handle.stat()) === version;
  } finally {
    await handle.close();
  }
}

/** A copy may keep the size and the time of modification, but it cannot set the time of the last change. */
function versionOf({ size, mtimeMs, ctimeMs }: Stats): string {
  return `${size} ${mtimeMs} ${ctimeMs}`;
}

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') {
    throw error;
  }
}
