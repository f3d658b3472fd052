import { FatalError } from '../errors.js';
import { awaitUntilDeadline } from '../interruption.js';
import { type Awaitable, isPromiseLike } from '../json.js';
import type { Wrapper } from '../listeners.js';
import { type BadRecord, type ItemReader, type ReadBatch, type ReaderSource, toBatch } from '../reader.js';

/** A read budget with no limit on bytes or time. */
export const UNLIMITED_BUDGET = { bytes: Infinity, deadline: Infinity };

const MAX_SKIPPED_PER_READ = 1000;
const ALREADY_READ_MESSAGE =
  'This source cannot be read again. Give a function that makes a new one each time, so that it can be.';
/** The generators and streams that have been opened. Read a second time, one would look like an input that has ended. */
const openedSources = new WeakSet<object>();

type Entries<Item> = Iterable<Item | BadRecord> | AsyncIterable<Item | BadRecord>;

/**
 * Turns any source into a reader with a checkpoint.
 * @param recreateSource Creates the source again, because a generator cannot go back when a read is retried.
 */
export function toReader<Item>(
  source: ReaderSource<Item>,
  recreateSource?: () => Awaitable<ReaderSource<Item>>,
): ItemReader<Item> {
  if (typeof source !== 'object' || source === null || !(isIterable(source) || 'read' in source)) {
    throw new TypeError('read() takes a function that returns a reader, an array, a generator or a stream.');
  }
  if (!isIterable(source)) {
    return source.checkpoint ? source : withCountCheckpoint(source);
  }
  let hasBeenOpened = false;
  const getIterable = async () => {
    const isFirstOpen = !hasBeenOpened;
    hasBeenOpened = true;
    if (isFirstOpen || Array.isArray(source)) {
      return source;
    }
    if (recreateSource) {
      return (await recreateSource()) as Entries<Item>;
    }
    throw new FatalError(ALREADY_READ_MESSAGE);
  };
  return withCountCheckpoint(createIterableReader(getIterable));
}

function isIterable<Item>(source: ReaderSource<Item>): source is Entries<Item> {
  return Symbol.asyncIterator in source || Symbol.iterator in source;
}

/** Gives a reader a checkpoint: the count of its records. To resume, it reads that many again and discards them. */
function withCountCheckpoint<Item>(reader: ItemReader<Item>): ItemReader<Item, number> & Wrapper {
  let count = 0;
  const counted = <Entry>(batch: ReadBatch<Entry>) => {
    count += batch.items.length;
    return batch;
  };
  const read: ItemReader<Item>['read'] = async (limit, budget) => counted(toBatch(await reader.read(limit, budget)));
  const readEncoded = reader.readEncoded?.bind(reader);
  return {
    wrapped: [reader],
    readAhead: reader.readAhead,
    async open(committed = 0, run) {
      if (reader.open) {
        count = 0;
      }
      await reader.open?.(undefined, run);
      while (count < committed) {
        const countBefore = count;
        await read(Math.min(committed - count, MAX_SKIPPED_PER_READ), UNLIMITED_BUDGET);
        if (count === countBefore) {
          break;
        }
      }
      if (count !== committed) {
        throw new FatalError(
          `${run.stepName} had read ${committed} records, but reading again stopped at ${count}. A reader without checkpoint() must give the same input each time.`,
        );
      }
    },
    read,
    readEncoded: readEncoded && (async (...args) => counted(toBatch(await readEncoded(...args)))),
    checkpoint: () => count,
    progress: () => reader.progress?.(),
    close: () => reader.close?.(),
  };
}

/** Reads an array, a generator or a stream. */
function createIterableReader<Item>(getIterable: () => Promise<Entries<Item>>): ItemReader<Item> {
  type NextResult = IteratorResult<Item | BadRecord>;
  let iterator: Iterator<Item | BadRecord> | AsyncIterator<Item | BadRecord> | undefined;
  /** The value that was being waited for when a chunk's time ran out. */
  let pendingResult: Promise<NextResult> | undefined;
  return {
    async open() {
      const entries = await getIterable();
      iterator = Symbol.asyncIterator in entries ? entries[Symbol.asyncIterator]() : entries[Symbol.iterator]();
      // A stream makes a new iterator each time, so it is the stream itself that can be read only once.
      const singleUseSource = 'pipe' in entries ? entries : iterator;
      if (openedSources.has(singleUseSource)) {
        throw new FatalError(ALREADY_READ_MESSAGE);
      }
      openedSources.add(singleUseSource);
    },
    async read(limit, { deadline }) {
      const items: (Item | BadRecord)[] = [];
      while (iterator && items.length < limit) {
        let result: Awaitable<NextResult> | undefined = pendingResult ?? iterator.next();
        if (isPromiseLike<NextResult>(result)) {
          // This returns a native promise as it is, and wraps any other thenable.
          pendingResult = Promise.resolve(result);
          result = items.length === 0 ? await pendingResult : await awaitUntilDeadline(deadline, pendingResult);
          if (!result) {
            break;
          }
          pendingResult = undefined;
        }
        if (result.done) {
          iterator = undefined;
        } else {
          items.push(result.value);
        }
        if (deadline !== Infinity && performance.now() >= deadline) {
          break;
        }
      }
      return items;
    },
    async close() {
      const closing = Promise.resolve(iterator?.return?.());
      // A generator that is waiting for its next value ends only after that has come, which may be never.
      if (pendingResult) {
        closing.catch(() => {});
      } else {
        await closing;
      }
      iterator = undefined;
      pendingResult = undefined;
    },
  };
}
