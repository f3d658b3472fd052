import type { Entry, RefusedEntries, Target, WriteMode } from './bulk.js';

/**
 * Whether the server is a member of a replica set or the router of a sharded cluster, which calls itself `isdbgrid`.
 */
export async function supportsTransactions({ connection }: Target): Promise<boolean> {
  const hello = await connection.db!.command({ hello: 1 });
  return hello.setName !== undefined || hello.msg === 'isdbgrid';
}

/** Writes all entries or none. A refusal ends the transaction, so it is begun again without that record. */
export async function writeInTransaction(
  target: Target,
  mode: WriteMode,
  entries: readonly Entry[],
): Promise<RefusedEntries> {
  const refused: RefusedEntries = new Map();
  const session = await target.connection.startSession();
  try {
    let remaining = entries;
    while (remaining.length > 0) {
      const firstRefusal = await session.withTransaction(
        async () => {
          const [refusal] = await mode.writeInSession(session, remaining);
          if (refusal) {
            await session.abortTransaction();
          }
          return refusal;
        },
        { writeConcern: target.writeConcern, readPreference: 'primary' },
      );
      if (!firstRefusal) {
        break;
      }
      const [refusedEntry, error] = firstRefusal;
      refused.set(refusedEntry, error);
      remaining = remaining.filter(({ record }) => record !== refusedEntry.record);
    }
    return refused;
  } finally {
    await session.endSession();
  }
}
