import { posix } from 'node:path';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { InboxFile, InboxSource } from '../../core/inbox-source.js';
import { withSession } from '../sftp/session.js';
import type { Target } from '../sftp/targets.js';

/** The next poll is the retry. */
const NO_RETRY = { attempts: 1 };
const READ_BUFFER_BYTES = 256 * 1024;

/** A folder below an SFTP target's own. */
export function sftpSource(target: Target, folder: string): InboxSource {
  const directory = posix.join(target.directory, folder);
  return {
    async list(isWanted, signal) {
      const entries = await withSession(target, NO_RETRY, signal, ({ client }) => client.list(directory));
      return entries
        .filter(({ type, name }) => type === '-' && isWanted(name))
        .map((entry): InboxFile => {
          const file = { path: posix.join(directory, entry.name), version: versionOf(entry) };
          const read: InboxFile['read'] = (consume) => readVersion(target, file, consume, signal);
          return { name: entry.name, version: file.version, modifiedAt: entry.modifyTime, read };
        });
    },
  };
}

async function readVersion(
  target: Target,
  { path, version }: { path: string; version: string },
  consume: Parameters<InboxFile['read']>[0],
  signal: AbortSignal,
): Promise<boolean> {
  // The client's own stream never ends if the connection is lost, so the consumer gets one that can be ended here.
  const content = new PassThrough();
  let consumed: Promise<void> | undefined;
  try {
    return await withSession(target, NO_RETRY, signal, async ({ client }) => {
      const isUnchanged = async () => versionOf(await client.stat(path)) === version;
      if (!(await isUnchanged())) {
        return false;
      }
      const download: Readable = client.createReadStream(path, { highWaterMark: READ_BUFFER_BYTES });
      consumed = consume(content);
      await Promise.all([pipeline(download, content), consumed]);
      return isUnchanged();
    });
  } finally {
    content.destroy();
    await Promise.allSettled([consumed]);
  }
}

function versionOf({ size, modifyTime }: { size: number; modifyTime: number }): string {
  return `${size} ${modifyTime}`;
}
