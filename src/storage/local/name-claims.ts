import { createHash } from 'node:crypto';
import { appendFile, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeDirectory } from '../disk.js';
import { foldedName, safeFileName, withSuffix } from '../file-names.js';
import { ignoring } from '../system-errors.js';
import type { StreamLocation } from './stream-location.js';

/**
 * Gives each wanted name a safe one that no other file of the instance has, whatever step, partition or process
 * writes it. A stream that asks again with the same list, or a longer one, gets the same names.
 *
 * Each name has a claim file, and belongs to the claimant on the first line of that file.
 */
export async function claimNames(stream: StreamLocation, wantedNames: readonly string[]): Promise<string[]> {
  const claimsDirectory = join(stream.workDirectory, 'names');
  await makeDirectory(claimsDirectory);
  const existingNames = await readdir(stream.outputDirectory).catch(ignoring('ENOENT'));
  const existingFoldedNames = new Set(existingNames?.map(foldedName));

  async function tryToClaim(name: string, claimant: string): Promise<boolean> {
    const folded = foldedName(name);
    const claimPath = join(claimsDirectory, createHash('sha256').update(folded).digest('hex'));
    if (!existingFoldedNames.has(folded)) {
      await appendFile(claimPath, claimant, { flag: 'ax' }).catch(ignoring('EEXIST'));
    }
    let claimants = await readFile(claimPath, 'utf8').catch(ignoring('ENOENT'));
    if (claimants === '') {
      // The process that created the claim file died, or has yet to write to it. Whoever writes first has the name.
      await appendFile(claimPath, claimant);
      claimants = await readFile(claimPath, 'utf8');
    }
    return claimants?.startsWith(claimant) ?? false;
  }

  const names: string[] = [];
  const nextCopyNumbers = new Map<string, number>();
  for (const [index, wantedName] of wantedNames.entries()) {
    const safeName = safeFileName(wantedName);
    const claimant = `${stream.streamKey} ${index}\n`;
    let copyNumber = nextCopyNumbers.get(foldedName(safeName)) ?? 1;
    while (!(await tryToClaim(nameOfCopy(safeName, copyNumber), claimant))) {
      copyNumber++;
    }
    names.push(nameOfCopy(safeName, copyNumber));
    nextCopyNumbers.set(foldedName(safeName), copyNumber + 1);
  }
  return names;
}

function nameOfCopy(name: string, copyNumber: number): string {
  return copyNumber === 1 ? name : withSuffix(name, ` (${copyNumber})`);
}
