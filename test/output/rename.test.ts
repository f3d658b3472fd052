import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { renameWithRetry } from '../../src/storage/rename.js';
import { temporaryFolder } from '../support/databases.js';

/** A file to rename, and a system that refuses the first two attempts as Windows does under a virus scanner. */
function lockedFile(platform) {
  const folder = temporaryFolder();
  const source = join(folder, 'source');
  writeFileSync(source, 'content');
  const refuse = () => Promise.reject(Object.assign(new Error('operation not permitted'), { code: 'EPERM' }));
  const system = { platform, rename: vi.fn(rename).mockImplementationOnce(refuse).mockImplementationOnce(refuse) };
  return { source, target: join(folder, 'target'), system };
}

test('on Windows, a rename waits for a locked file', async () => {
  const { source, target, system } = lockedFile('win32');
  await renameWithRetry(source, target, system);
  expect(readFileSync(target, 'utf8')).toBe('content');
});

test('on Windows, a folder in the way is reported as it is elsewhere', async () => {
  const { source, target, system } = lockedFile('win32');
  mkdirSync(target);
  await expect(renameWithRetry(source, target, system)).rejects.toMatchObject({ code: 'EEXIST' });
});

test('elsewhere, a missing permission fails at once', async () => {
  const { source, target, system } = lockedFile('linux');
  await expect(renameWithRetry(source, target, system)).rejects.toMatchObject({ code: 'EPERM' });
  expect(system.rename).toHaveBeenCalledTimes(1);
});
