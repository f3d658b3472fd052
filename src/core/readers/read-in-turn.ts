import type { Json } from '../json.js';
import type { Wrapper } from '../listeners.js';
import { type ItemReader, type ReadBatch, type ReaderSource, toBatch } from '../reader.js';
import type { StepRun } from '../run.js';
import { toReader } from './resumable-reader.js';

type State = { index: number; reader?: Json };

/**
 * Reads several sources one after the other, with only one open at a time. Give a generator as the function that makes
 * it, so that a read can be retried.
 */
export function readInTurn<Item>(...sources: (ReaderSource<Item> | (() => ReaderSource<Item>))[]): ItemReader<Item> {
  const readers = sources.map((source) =>
    typeof source === 'function' ? toReader(source(), source) : toReader(source),
  );
  let index = 0;
  let run: StepRun;
  const reader: ItemReader<Item, State> & Wrapper = {
    wrapped: readers,
    readAhead: readers.every(({ readAhead }) => readAhead),
    async open(state, stepRun) {
      index = state?.index ?? 0;
      run = stepRun;
      await readers[index]?.open?.(state?.reader, run);
    },
    async read(limit, budget) {
      for (let current = readers[index]; current; current = readers[index]) {
        const batch = toBatch(await current.read(limit, budget));
        if (batch.items.length > 0) return withKeysOf(index, batch);
        await current.close?.();
        await readers[++index]?.open?.(undefined, run);
      }
      return [];
    },
    checkpoint: () => ({ index, reader: readers[index]?.checkpoint?.() }),
    progress: () => (index < readers.length ? (index + (readers[index]?.progress?.() ?? 0)) / readers.length : 1),
    close: () => readers[index]?.close?.(),
  };
  return reader;
}

/** Two sources may give their records the same keys. */
function withKeysOf<Item>(source: number, batch: ReadBatch<Item>): ReadBatch<Item> {
  if (!batch.key) return batch;
  const { items, bytes } = batch;
  const key = (index: number) => `${source} ${batch.key!(index)}`;
  return { items, bytes, key, origin: batch.origin?.bind(batch), members: batch.members?.bind(batch) };
}
