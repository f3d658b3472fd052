import { mkdir, readdir, readFile, readlink, rm, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf, ignoring } from '../system-errors.js';

/** An owner touches its lock every minute. After this long without that, it counts as dead wherever it ran. */
const LOCK_EXPIRY_MS = 60 * 60 * 1000;
const LOCK_NAME = /^(\d+)\.lock-(\d+)$/;

export interface ScratchLock {
  /** The folder that only the holder uses. */
  readonly folder: string;
  readonly lockFile: string;
}

/**
 * Takes the lowest-numbered folder below `parent` that no live process has, and empties it. So processes can share a data
 * folder, and one that is alone has the same paths after each start. What dead processes have left is deleted.
 */
export async function lockScratchFolder(parent: string): Promise<ScratchLock> {
  await mkdir(parent, { recursive: true });
  for (let slot = 0; ; slot++) {
    const lock = await tryToLock(parent, slot);
    if (lock) {
      return lock;
    }
  }
}

/** Empties the folders of processes that have died. */
export async function removeAbandonedFolders(parent: string): Promise<void> {
  const slots = (await readdir(parent)).filter((name) => /^\d+$/.test(name));
  for (const slot of slots) {
    const lock = await tryToLock(parent, Number(slot));
    if (lock) {
      await unlock(lock);
    }
  }
}

export async function unlock({ folder, lockFile }: ScratchLock): Promise<void> {
  await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  // The file stays, since its number is what the next taker counts on from.
  await writeFile(lockFile, 'free').catch(ignoring('ENOENT'));
}

/** Locks are numbered, and the highest counts. Of two processes that find it free, only one can create the next. */
async function tryToLock(parent: string, slot: number): Promise<ScratchLock | undefined> {
  const pathOf = (generation: number) => join(parent, `${slot}.lock-${generation}`);
  const latest = await latestGeneration(parent, slot);
  const machine = await machineName();
  if (latest > 0 && !(await isFree(pathOf(latest), machine))) {
    return undefined;
  }
  const lockFile = pathOf(latest + 1);
  const isCreated = await writeFile(lockFile, `${process.pid} ${machine}`, { flag: 'wx' }).then(
    () => true,
    ignoring('EEXIST'),
  );
  if (!isCreated || (await latestGeneration(parent, slot)) !== latest + 1) {
    return undefined;
  }
  const folder = join(parent, String(slot));
  await rm(pathOf(latest), { force: true });
  await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  return { folder, lockFile };
}

async function latestGeneration(parent: string, slot: number): Promise<number> {
  const matches = (await readdir(parent)).map((name) => LOCK_NAME.exec(name));
  return Math.max(0, ...matches.map((match) => (match?.[1] === String(slot) ? Number(match[2]) : 0)));
}

async function isFree(lockFile: string, machine: string): Promise<boolean> {
  const found = await Promise.all([readFile(lockFile, 'utf8'), stat(lockFile)]).catch(ignoring('ENOENT'));
  if (!found) {
    return false;
  }
  const [owner, { mtimeMs }] = found;
  const pid = parseInt(owner);
  const hasDiedHere = owner === `${pid} ${machine}` && !isRunning(pid);
  return owner === 'free' || hasDiedHere || Date.now() - mtimeMs > LOCK_EXPIRY_MS;
}

/** Process ids can be compared only under the same name. Containers may share a host name, but not their ids. */
async function machineName(): Promise<string> {
  const pidNamespace = await readlink('/proc/self/ns/pid').catch(() => '');
  return `${hostname()} ${pidNamespace}`;
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
