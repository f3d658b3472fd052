import { appendFile, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeDirectory } from '../disk.js';
import type { ClaimRegister } from '../name-claims.js';
import { ignoring } from '../system-errors.js';
import type { StreamLocation } from './stream-location.js';

/** Keeps each claim in a file of the work folder. */
export async function claimRegisterOf(stream: StreamLocation): Promise<ClaimRegister> {
  const claimsDirectory = join(stream.workDirectory, 'names');
  await makeDirectory(claimsDirectory);
  return {
    existingNames: (await readdir(stream.outputDirectory).catch(ignoring('ENOENT'))) ?? [],
    async claim(claimName, claimant, mayCreate) {
      const claimPath = join(claimsDirectory, claimName);
      if (mayCreate) {
        await appendFile(claimPath, claimant, { flag: 'ax' }).catch(ignoring('EEXIST'));
      }
      const claimants = await readFile(claimPath, 'utf8').catch(ignoring('ENOENT'));
      if (claimants !== '') {
        return claimants;
      }
      // The process that created the claim file died, or has yet to write to it. Whoever writes first has the name.
      await appendFile(claimPath, claimant);
      return readFile(claimPath, 'utf8');
    },
  };
}
