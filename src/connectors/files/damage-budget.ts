import { FatalError } from '../../core/errors.js';
import type { ScanContext } from './scanning-reader.js';

const ALLOWANCE = 256 * 1024 * 1024;

/**
 * A record that is never closed is known only by looking far past it. The returned function is told how many
 * characters that took, and refuses a file that is made of such records before it can take quadratic time.
 */
export function damageBudget({ name, cursor }: ScanContext): (characters: number) => void {
  let spent = 0;
  return (characters) => {
    spent += characters;
    if (spent <= ALLOWANCE + 4 * cursor.taken) return;
    throw new FatalError(`${name} line ${cursor.line}: too many records are never closed. Correct the file.`);
  };
}
