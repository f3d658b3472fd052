import type { Entry, Refused, Target, WriteMode } from './bulk.js';

export async function supportsTransactions({ connection }: Target): Promise<boolean> {
  const hello = await connection.db!.command({ hello: 1 });
  return hello.setName !== undefined || hello.msg === 'isdbgrid';
}

/** Writes all entries or none. A refusal ends the transaction, so it is begun again without that record. */
export async function writeInTransaction(target: Target, mode: WriteMode, entries: readonly Entry[]): Promise<Refused> {
  const refused: Refused = new Map();
  const session = await target.connection.startSession();
  try {
    for (let left = entries; left.length > 0;) {
      const first = await session.withTransaction(
        async () => {
          const [refusal] = await mode.writeIn(session, left);
          if (refusal) await session.abortTransaction();
          return refusal;
        },
        { writeConcern: target.writeConcern, readPreference: 'primary' },
      );
      if (!first) break;
      refused.set(...first);
      left = left.filter(({ record }) => record !== first[0].record);
    }
    return refused;
  } finally {
    await session.endSession();
  }
}
