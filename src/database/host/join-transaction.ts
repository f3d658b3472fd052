import type { EntityManager } from 'typeorm';
import { FatalError } from '../../core/errors.js';
import type { Awaitable } from '../../core/json.js';
import type { Transaction } from '../../core/run.js';
import { asSqlTransaction, type SqlTransaction } from '../sql-transaction.js';
import { translateHostError } from './host-errors.js';
import { withoutScope } from './scope.js';

/**
 * The entity manager of a chunk's or a tasklet's transaction on the repository's database: what it writes commits with
 * the checkpoint. Give it a writer's context, or `run`.
 */
export async function entityManagerOf(holder: { readonly transaction: Transaction }): Promise<EntityManager> {
  const runner = await transactionToLend(holder).hostAccess.lendRunner();
  return runner.manager;
}

/**
 * Runs your own code in a chunk's or a tasklet's transaction. Whatever it sends through the `DataSource` that you gave
 * to `BatchModule`, or through a `joinablePool`, commits with the checkpoint. Its transactions become savepoints, and a
 * row that the database refuses becomes a `ConstraintError`. Give it a writer's context, or `run`.
 *
 * @example
 * step.write(() => (orders, context) => joinTransaction(context, () => this.orderService.saveAll(orders)));
 */
export async function joinTransaction<T>(
  holder: { readonly transaction: Transaction },
  work: () => Awaitable<T>,
): Promise<T> {
  const { hostAccess } = transactionToLend(holder);
  try {
    return await hostAccess.join(work);
  } catch (error) {
    throw hostAccess.failure ?? translateHostError(error);
  }
}

/**
 * Runs code whose writes are meant to commit by themselves, even if the chunk is rolled back. It does not join, and
 * causes no warning. A retry or a crash repeats it.
 *
 * @example
 * await outsideTransaction(() => this.auditLog.save({ event: 'tried' }));
 */
export function outsideTransaction<T>(work: () => Awaitable<T>): Promise<T> {
  return withoutScope(async () => await work());
}

function transactionToLend(holder: { readonly transaction: Transaction }): SqlTransaction {
  const transaction = asSqlTransaction(holder.transaction);
  if (transaction.isOfCheck) {
    throw new FatalError(
      'A check must change nothing, so it does not lend its transaction. Test run.check before you write, and read through your own DataSource.',
    );
  }
  return transaction;
}
