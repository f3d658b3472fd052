import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const cleanups: (() => unknown)[] = [];

/** Runs after the test file, last added first. */
export function afterFile(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

export async function runCleanups() {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}

/** A new folder that is deleted after the test file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwise-test-'));
  afterFile(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

let sharedFolder: string | undefined;

/** One temporary folder for the whole test file. Support modules call this at each use, since they may outlive the file. */
export function testFileFolder() {
  if (!sharedFolder) {
    sharedFolder = temporaryFolder();
    afterFile(() => (sharedFolder = undefined));
  }
  return sharedFolder;
}
