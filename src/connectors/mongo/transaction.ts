import type { mongo } from 'mongoose';
import { type Entry, groupByRecord, type RefusedEntries, type Target, type WriteMode } from './bulk.js';

/**
 * The codes of a transaction that was too slow or too large. The server ends one after 60 seconds, and then says that
 * there is no such transaction. The driver has repeated it in vain by the time that these errors reach us.
 */
const TOO_LARGE_CODES = new Set([251, 290, 388]);

/**
 * Whether the server is a member of a replica set or the router of a sharded cluster, which calls itself `isdbgrid`.
 */
export async function supportsTransactions({ connection }: Target): Promise<boolean> {
  const hello = await connection.db!.command({ hello: 1 });
  return hello.setName !== undefined || hello.msg === 'isdbgrid';
}

/**
 * Writes the entries in one transaction if it can, and otherwise in several. The entries of one record always share a
 * transaction. A refusal ends its transaction, and redoing the whole chunk for each refusal would take quadratic time.
 */
export async function writeInTransaction(
  target: Target,
  mode: WriteMode,
  entries: readonly Entry[],
): Promise<RefusedEntries> {
  const refused: RefusedEntries = new Map();
  const session = await target.connection.startSession();

  /** Commits all of the records, or none of them and returns the first refusal. */
  function tryToCommit(records: Entry[][]) {
    return session.withTransaction(
      async () => {
        const [refusal] = await mode.writeInSession(session, records.flat());
        if (refusal) {
          await session.abortTransaction();
        }
        return refusal;
      },
      { writeConcern: target.writeConcern, readPreference: 'primary' },
    );
  }

  async function write(records: Entry[][]): Promise<void> {
    if (records.length === 0) {
      return;
    }
    let refusal;
    try {
      refusal = await tryToCommit(records);
    } catch (error) {
      const isTooLarge = TOO_LARGE_CODES.has(Number((error as mongo.MongoError).code));
      if (!isTooLarge || records.length === 1) {
        throw error;
      }
      return writeHalves(records);
    }
    if (refusal) {
      const [entry, error] = refusal;
      refused.set(entry, error);
      const refusedIndex = records.findIndex(([first]) => first!.record === entry.record);
      await write(records.slice(0, refusedIndex));
      await writeHalves(records.slice(refusedIndex + 1));
    }
  }

  async function writeHalves(records: Entry[][]): Promise<void> {
    const middle = Math.ceil(records.length / 2);
    await write(records.slice(0, middle));
    await write(records.slice(middle));
  }

  try {
    await write(groupByRecord(entries));
    return refused;
  } finally {
    await session.endSession();
  }
}
