import { createHash } from 'node:crypto';
import { appendFile, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { StepRun } from '../core/run.js';
import { ignoring, makeDirectory } from './disk.js';
import { foldedName, safeFileName, withSuffix } from './file-names.js';

/**
 * Gives each wanted name a safe one that no other file of the instance has, whatever step, partition or process
 * writes it. A stream that asks again with the same list, or a longer one, gets the same names.
 */
export async function claimNames({ output, streamKey }: StepRun, wanted: readonly string[]): Promise<string[]> {
  const claims = join(output.workDirectory, 'names');
  await makeDirectory(claims);
  const present = new Set((await readdir(output.directory).catch(ignoring('ENOENT')))?.map(foldedName));
  const nextCopy = new Map<string, number>();

  async function claim(name: string, claimant: string): Promise<boolean> {
    const path = join(claims, createHash('sha256').update(foldedName(name)).digest('hex'));
    if (!present.has(foldedName(name))) await appendFile(path, claimant, { flag: 'ax' }).catch(ignoring('EEXIST'));
    let claimants = await readFile(path, 'utf8').catch(ignoring('ENOENT'));
    if (claimants === '') {
      // Its maker died or has yet to write. Whoever writes first has the name.
      await appendFile(path, claimant);
      claimants = await readFile(path, 'utf8');
    }
    return claimants?.startsWith(claimant) ?? false;
  }

  const names: string[] = [];
  for (const [index, text] of wanted.entries()) {
    const safe = safeFileName(text);
    let copy = nextCopy.get(foldedName(safe)) ?? 1;
    const candidate = () => (copy === 1 ? safe : withSuffix(safe, ` (${copy})`));
    while (!(await claim(candidate(), `${streamKey} ${index}\n`))) copy++;
    names.push(candidate());
    nextCopy.set(foldedName(safe), copy + 1);
  }
  return names;
}
