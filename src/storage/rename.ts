import { rename, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, ignoring } from './system-errors.js';

/** What Windows reports while a virus scanner or an indexer has the file open. */
const LOCKED_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const RETRY_DELAYS_MS = [10, 50, 200, 500, 1000, 2000, 4000, 8000];

/** The parts of the operating system that a rename depends on. */
interface RenameSystem {
  readonly platform: NodeJS.Platform;
  readonly rename: typeof rename;
}

/**
 * Renames a file or a folder, with the same outcome on Windows as elsewhere. Windows refuses while another program has
 * the file open, so the rename is retried there. It gives the same error for a folder that is in the way, which is
 * reported as `EEXIST`.
 */
export async function renameWithRetry(
  source: string,
  target: string,
  system: RenameSystem = { platform: process.platform, rename },
): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await system.rename(source, target);
    } catch (error) {
      if (system.platform !== 'win32' || !LOCKED_CODES.includes(codeOf(error) ?? '')) {
        throw error;
      }
      const obstacle = await stat(target).catch(ignoring('ENOENT', ...LOCKED_CODES));
      if (obstacle?.isDirectory()) {
        throw Object.assign(error as Error, { code: 'EEXIST' });
      }
      if (attempt === RETRY_DELAYS_MS.length) {
        throw error;
      }
      await sleep(RETRY_DELAYS_MS[attempt]);
    }
  }
}
