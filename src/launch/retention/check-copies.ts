import { messageOf } from '../../core/errors.js';
import { dropCheckCopies } from '../../database/check-copies.js';
import type { Databases } from '../../database/databases.js';
import { SafeLogger } from '../../logging/safe-logger.js';

/**
 * Drops the tables that these checks have made, in every database. One that cannot be reached must not fail a check that
 * never used it, so that is only logged. Deleting the instance tries again.
 */
export async function removeCheckCopies(databases: Databases, instanceIds: readonly string[]): Promise<void> {
  for (const name of [undefined, ...databases.names]) {
    try {
      await dropCheckCopies(await databases.get(name), instanceIds);
    } catch (error) {
      new SafeLogger().warn(`Tables of checks may be left in ${name ?? 'the repository'}: ${messageOf(error)}`);
    }
  }
}
