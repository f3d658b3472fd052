import { type ErrorClass, hasErrorClass } from '../faults.js';
import type { StepSession } from '../step/session.js';
import type { RejectedRecord, StoreTransaction } from '../store.js';
import type { ItemWriter, WriteContext } from '../writer.js';
import type { Chunk, Skip } from './chunk.js';
import type { SkipPolicy } from './skip-policy.js';

const SKIP_HOOKS = ['onSkipInRead', 'onSkipInProcess', 'onSkipInWrite'] as const;

/** A writer that also gets the rejects of certain error classes. */
export interface RejectRoute {
  readonly on: readonly ErrorClass[];
  readonly writer: ItemWriter<unknown>;
}

/** Calls the skip hooks for each skipped entry. This runs inside the chunk's transaction. */
export async function notifySkipListeners(chunk: Chunk, { listeners, run }: StepSession): Promise<void> {
  if (!SKIP_HOOKS.some((name) => listeners.hook(name))) {
    return;
  }
  for (const [entryIndex, { phase, error, outputs = [] }] of skipsInInputOrder(chunk)) {
    if (phase === 'read') {
      await listeners.hook('onSkipInRead')?.(error, chunk.originOf(entryIndex), run);
    } else if (phase === 'process') {
      await listeners.hook('onSkipInProcess')?.(error, chunk.entries[entryIndex], run);
    } else {
      for (const item of outputs) {
        await listeners.hook('onSkipInWrite')?.(error, item, run);
      }
    }
  }
}

/** Builds the chunk's rejects, writes each to the first route that matches it, and returns all of them to be stored. */
export async function routeRejects(
  chunk: Chunk,
  skipPolicy: SkipPolicy,
  routes: readonly RejectRoute[],
  transaction: StoreTransaction,
): Promise<RejectedRecord[]> {
  const rejects = skipsInInputOrder(chunk).flatMap(([entryIndex, skip]) => {
    const route = routes.find(({ on }) => hasErrorClass(skip.error, on));
    return skipPolicy
      .buildRejects(chunk, entryIndex, skip)
      .map((reject, part) => ({ reject, route, position: chunk.positionOf(entryIndex, part) }));
  });
  for (const route of routes) {
    const routed = rejects.filter((candidate) => candidate.route === route);
    if (routed.length === 0) {
      continue;
    }
    const items = routed.map(({ reject }) => reject);
    const context: WriteContext = { transaction, position: (index) => routed[index]!.position };
    await route.writer.write?.(items, context);
    const refusals = (await route.writer.deliver?.(items, context)) ?? [];
    const [firstRefusal] = refusals;
    if (firstRefusal) {
      throw firstRefusal.error;
    }
  }
  return rejects.map(({ reject }) => reject);
}

function skipsInInputOrder(chunk: Chunk): [entryIndex: number, skip: Skip][] {
  return [...chunk.skips].sort(([a], [b]) => a - b);
}
