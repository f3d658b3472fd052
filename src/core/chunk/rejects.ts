import type { ErrorClass } from '../faults.js';
import { isInstance } from '../faults.js';
import type { RejectedRecord, StoreTransaction } from '../store.js';
import type { ItemWriter, WriteContext } from '../writer.js';
import type { StepParts } from './chunk-writer.js';
import type { Chunk } from './chunk.js';

export interface RejectRoute {
  readonly on: readonly ErrorClass[];
  readonly writer: ItemWriter<unknown>;
}

/** Inside the chunk's transaction: calls the skip hooks, feeds the routes, and returns the rejects to store. */
export async function settleSkips(
  { session, policy }: StepParts,
  routes: readonly RejectRoute[],
  chunk: Chunk,
  transaction: StoreTransaction,
): Promise<RejectedRecord[]> {
  const { listeners, run } = session;
  const skips = [...chunk.skips].sort(([a], [b]) => a - b);
  for (const [index, { phase, error, outputs = [] }] of skips) {
    if (phase === 'read') await listeners.hook('onSkipInRead')?.(error, chunk.origin(index), run);
    if (phase === 'process') await listeners.hook('onSkipInProcess')?.(error, chunk.entries[index], run);
    if (phase === 'write') for (const item of outputs) await listeners.hook('onSkipInWrite')?.(error, item, run);
  }

  const rejects = skips.flatMap(([index, skip]) => {
    const route = routes.find(({ on }) => isInstance(skip.error, on));
    return policy
      .rejectsOf(chunk, index, skip)
      .map((reject, part) => ({ reject, route, position: chunk.positionOf(index, part) }));
  });
  for (const route of routes) {
    const routed = rejects.filter((each) => each.route === route);
    if (routed.length === 0) continue;
    const items = routed.map(({ reject }) => reject);
    const context: WriteContext = { transaction, position: (index) => routed[index]!.position };
    await route.writer.write?.(items, context);
    const [refusal] = (await route.writer.deliver?.(items, context)) ?? [];
    if (refusal) throw refusal.error;
  }
  return rejects.map(({ reject }) => reject);
}
