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
      while (index < readers.length) {
        const current = readers[index]!;
        const batch = toBatch(await current.read(limit, budget));
        if (batch.items.length > 0) {
          return withPrefixedKeys(index, batch);
        }
        await current.close?.();
        index++;
        await readers[index]?.open?.(undefined, run);
      }
      return [];
    },
    checkpoint: () => ({ index, reader: readers[index]?.checkpoint?.() }),
    progress() {
      if (index >= readers.length) {
        return 1;
      }
      const progressOfCurrent = readers[index]?.progress?.() ?? 0;
      return (index + progressOfCurrent) / readers.length;
    },
    close: () => readers[index]?.close?.(),
  };
  return reader;
}

/** Puts the source's index in front of each record's key, because two sources may use the same keys. */
function withPrefixedKeys<Item>(sourceIndex: number, batch: ReadBatch<Item>): ReadBatch<Item> {
  if (!batch.key) {
    return batch;
  }
  const { items, bytes } = batch;
  const key = (index: number) => `${sourceIndex} ${batch.key!(index)}`;
  return { items, bytes, key, origin: batch.origin?.bind(batch), members: batch.members?.bind(batch) };
}
