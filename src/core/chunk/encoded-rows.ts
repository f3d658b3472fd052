import type { ChunkBody } from '../definition.js';
import type { RowEncoding } from '../encoded-row.js';
import type { Listeners } from '../listeners.js';
import type { ItemWriter } from '../writer.js';

/** The hooks that are given items, or are called for each. Those around a processor never run without one. */
const ITEM_HOOKS = ['beforeRead', 'afterRead', 'beforeWrite', 'afterWrite', 'onWriteError', 'onSkipInWrite'] as const;

/** Returns the writer's test for encodings, if it has one and nothing between the reader and it looks at an item. */
export function encodingTestOf(
  body: ChunkBody,
  writer: ItemWriter<unknown>,
  listeners: Listeners,
): ((encoding: RowEncoding) => boolean) | undefined {
  const looksAtItems =
    body.stages.length > 0 || body.processorTransactional || ITEM_HOOKS.some((name) => listeners.hook(name));
  return looksAtItems ? undefined : writer.acceptsEncoding?.bind(writer);
}
