import { createHash } from 'node:crypto';
import { foldedName, safeFileName, withSuffix } from './file-names.js';
import { forEachFile } from './for-each-file.js';

/** Where a store records who has each name. A name belongs to the claimant on the first line of its claim. */
export interface ClaimRegister {
  /** The names in the output folder. Those without a claim were written by the job's own code. */
  readonly existingNames: readonly string[];
  /** Creates the claim unless it exists or `mayCreate` is false, and returns its text. */
  claim(claimName: string, claimant: string, mayCreate: boolean): Promise<string | undefined>;
}

const COPY_NUMBER = /\(\d+\)/;

/**
 * Gives each wanted name a safe one that no other file of the instance has, whatever step, partition or process
 * writes it. A stream that asks again with the same list, or a longer one, gets the same names.
 */
export async function claimNames(
  register: ClaimRegister,
  streamKey: string,
  wantedNames: readonly string[],
): Promise<string[]> {
  const existingFoldedNames = new Set(register.existingNames.map(foldedName));
  const safeNames = wantedNames.map(safeFileName);

  async function tryToClaim(name: string, index: number): Promise<boolean> {
    const folded = foldedName(name);
    const claimant = `${streamKey} ${index}\n`;
    const claimName = createHash('sha256').update(folded).digest('hex');
    const claimants = await register.claim(claimName, claimant, !existingFoldedNames.has(folded));
    return claimants?.startsWith(claimant) ?? false;
  }

  const claimedAtOnce = new Set<number>();
  await forEachFile(uncontestedIndexes(safeNames), async (index) => {
    if (await tryToClaim(safeNames[index]!, index)) {
      claimedAtOnce.add(index);
    }
  });

  const names: string[] = [];
  const nextCopyNumbers = new Map<string, number>();
  for (const [index, safeName] of safeNames.entries()) {
    let copyNumber = nextCopyNumbers.get(foldedName(safeName)) ?? 1;
    while (!claimedAtOnce.has(index) && !(await tryToClaim(nameOfCopy(safeName, copyNumber), index))) {
      copyNumber++;
    }
    names.push(nameOfCopy(safeName, copyNumber));
    nextCopyNumbers.set(foldedName(safeName), copyNumber + 1);
  }
  return names;
}

/** The names that no earlier one in the list can take, even with a number. They can be claimed in any order. */
function uncontestedIndexes(names: readonly string[]): Iterable<number> {
  const firstIndexes = new Map<string, number>();
  for (const [index, folded] of names.map(foldedName).entries()) {
    if (!firstIndexes.has(folded) && !COPY_NUMBER.test(folded)) {
      firstIndexes.set(folded, index);
    }
  }
  return firstIndexes.values();
}

function nameOfCopy(name: string, copyNumber: number): string {
  return copyNumber === 1 ? name : withSuffix(name, ` (${copyNumber})`);
}
