import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { appendFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { service } from './servers.js';

/**
 * A tmpfs of 256 MB for DATA_DIR. It is mounted in a namespace of its own, which the nodes reach through the /proc entry
 * of the process that holds it, so no mount outlives the run. Undefined where the system does not allow that.
 */
export async function startSmallDisk(folder, onEnd) {
  const point = join(folder, 'disk');
  mkdirSync(point);
  const script = 'mount -t tmpfs -o size=256m tmpfs "$0" && echo mounted && read _';
  const namespaces = process.getuid() === 0 ? '-m' : '-Urm';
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
