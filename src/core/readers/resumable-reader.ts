import { FatalError } from '../errors.js';
import { until } from '../interruption.js';
import type { Awaitable } from '../json.js';
import type { Wrapper } from '../listeners.js';
import { type BadRecord, type ItemReader, type ReaderSource, toBatch } from '../reader.js';

export const NO_BUDGET = { bytes: Infinity, deadline: Infinity };

const SPENT = 'This source cannot be read again. Give a function that makes a new one each time, so that it can be.';
/** A generator or a stream that is read a second time looks like an input that has ended. */
const begun = new WeakSet<object>();

type Entries<Item> = Iterable<Item | BadRecord> | AsyncIterable<Item | BadRecord>;

/**
 * Makes any source a reader with a checkpoint.
 * @param remake Gives the source anew, since a generator cannot go back when a read is retried.
 */
export function toReader<Item>(
  source: ReaderSource<Item>,
  remake?: () => Awaitable<ReaderSource<Item>>,
): ItemReader<Item> {
  if (typeof source !== 'object' || source === null || !(isIterable(source) || 'read' in source)) {
    throw new TypeError('read() takes a function that returns a reader, an array, a generator or a stream.');
  }
  if (!isIterable(source)) return source.checkpoint ? source : counting(source);
  let used = false;
  return counting(
    iterating(async () => {
      const wasUsed = used;
      used = true;
      if (!wasUsed || Array.isArray(source)) return source;
      if (remake) return (await remake()) as Entries<Item>;
      throw new FatalError(SPENT);
    }),
  );
}

function isIterable<Item>(source: ReaderSource<Item>): source is Entries<Item> {
  return Symbol.asyncIterator in source || Symbol.iterator in source;
}

/** Resumes a reader that has no checkpoint by passing over what it had handed over. */
function counting<Item>(reader: ItemReader<Item>): ItemReader<Item, number> & Wrapper {
  let count = 0;
  const read: ItemReader<Item>['read'] = async (limit, budget) => {
    const batch = toBatch(await reader.read(limit, budget));
    count += batch.items.length;
    return batch;
  };
  return {
    wrapped: [reader],
    readAhead: reader.readAhead,
    async open(committed = 0, run) {
      if (reader.open) count = 0;
      await reader.open?.(undefined, run);
      for (let before = -1; count < committed && count > before;) {
        before = count;
        await read(Math.min(committed - count, 1000), NO_BUDGET);
      }
      if (count !== committed) {
        throw new FatalError(
          `${run.stepName} had read ${committed} records, but reading again stopped at ${count}. A reader without checkpoint() must give the same input each time.`,
        );
      }
    },
    read,
    checkpoint: () => count,
    progress: () => reader.progress?.(),
    close: () => reader.close?.(),
  };
}

function iterating<Item>(make: () => Promise<Entries<Item>>): ItemReader<Item> {
  type Step = IteratorResult<Item | BadRecord>;
  let iterator: Iterator<Item | BadRecord> | AsyncIterator<Item | BadRecord> | undefined;
  /** The value that was being waited for when a chunk's time ran out. */
  let pending: Promise<Step> | undefined;
  return {
    async open() {
      const entries = await make();
      iterator = Symbol.asyncIterator in entries ? entries[Symbol.asyncIterator]() : entries[Symbol.iterator]();
      const oneShot = 'pipe' in entries ? entries : iterator;
      if (begun.has(oneShot)) throw new FatalError(SPENT);
      begun.add(oneShot);
    },
    async read(limit, { deadline }) {
      const items: (Item | BadRecord)[] = [];
      while (iterator && items.length < limit) {
        let step: Step | Promise<Step> | undefined = pending ?? iterator.next();
        if (step instanceof Promise) {
          pending = step;
          step = await (items.length === 0 ? step : until(deadline, step));
          if (!step) break;
          pending = undefined;
        }
        if (step.done) iterator = undefined;
        else items.push(step.value);
        if (deadline !== Infinity && performance.now() >= deadline) break;
      }
      return items;
    },
    async close() {
      const closing = Promise.resolve(iterator?.return?.());
      // A generator that is waiting for its next value ends only after that has come, which may be never.
      if (pending) closing.catch(() => {});
      else await closing;
      iterator = pending = undefined;
    },
  };
}
