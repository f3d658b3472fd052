import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { appendFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { service } from './servers.js';

/**
 * A tmpfs in a namespace of its own, which others reach through the /proc entry of the process that holds it, so no mount
 * outlives the run. Undefined where the system does not allow that.
 * @param user Under root, the holder runs as this user, whose programs can then use that entry.
 */
export async function startSmallDisk(point, onEnd, { megabytes, user }) {
  mkdirSync(point);
  const isRoot = process.getuid() === 0;
  const asUser = isRoot && user ? `setpriv --reuid ${user} --regid ${user} --clear-groups` : '';
  const script = `mount -t tmpfs -o size=${megabytes}m tmpfs "$0" && exec ${asUser} sh -c 'echo mounted && read _'`;
  const namespaces = isRoot ? '-m' : '-Urm';
  const holder = service('unshare', [namespaces, 'sh', '-c', script, point], { stdio: ['pipe', 'pipe', 'ignore'] });
  onEnd(() => holder.end());
  const isMounted = await holder.start().then(
    () => Promise.race([once(holder.child.stdout, 'data'), holder.exited.then(() => false)]),
    () => false,
  );
  if (!isMounted) return undefined;

  const path = `/proc/${holder.child.pid}/root${point}`;
  const [ballast, piece] = [join(path, 'ballast'), Buffer.alloc(16 << 20)];
  return {
    path,
    async fill() {
      try {
        for (;;) await appendFile(ballast, piece);
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    free: () => rm(ballast),
  };
}
