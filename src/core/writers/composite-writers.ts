import { checkWriterOf, withCheck } from '../check/check-writers.js';
import { runAll } from '../concurrency.js';
import type { Json } from '../json.js';
import type { Wrapper } from '../listeners.js';
import type { StepRun } from '../run.js';
import type { ItemWriter, Refusal, WriteContext, WriterTarget } from '../writer.js';

/** Turns a `write` function into a writer, and checks that anything else is one. */
export function toWriter<Item>(target: WriterTarget<Item>): ItemWriter<Item> {
  if (typeof target === 'function') {
    return {
      write: async (items, context) => {
        await target(items, context);
      },
    };
  }
  if (target?.write || target?.deliver) {
    return target;
  }
  throw new TypeError(
    'write() takes a function that returns a writer: a function, or an object with write() or deliver().',
  );
}

/**
 * Returns a writer that opens, flushes, finishes and closes several writers together, but writes nothing itself. Each of
 * them gets its own stream key. The checkpoint has an array for each: `[state]`, or `[]` if it keeps no state.
 */
export function combineLifeCycles(writers: readonly ItemWriter<never>[]): ItemWriter<never> & Wrapper {
  const sizes = writers.flatMap(({ chunkSize }) => chunkSize ?? []);
  return {
    wrapped: writers,
    chunkSize: sizes.length === writers.length ? Math.min(...sizes) : undefined,
    async open(state, run) {
      const states = (state ?? []) as readonly (readonly Json[])[];
      for (const [index, writer] of writers.entries()) {
        await writer.open?.(states[index]?.[0], runForWriter(run, index));
      }
    },
    async flush() {
      for (const writer of writers) {
        await writer.flush?.();
      }
    },
    checkpoint: () => writers.map((writer) => (writer.checkpoint ? [writer.checkpoint()] : [])),
    async finish() {
      for (const writer of writers) {
        await writer.finish?.();
      }
    },
    close: () => runAll(writers.map((writer) => () => writer.close?.())),
  };
}

/** Copies a run and adds the writer's index to its stream key. Copying the descriptors keeps the getters working. */
function runForWriter(run: StepRun, index: number): StepRun {
  const streamKey = run.streamKey + index.toString(16).padStart(2, '0');
  const descriptors = Object.getOwnPropertyDescriptors(run);
  return Object.defineProperties({}, { ...descriptors, streamKey: { value: streamKey, enumerable: true } }) as StepRun;
}

/** Gives every item to each writer, in one transaction. A record that one of them refuses is written by none. */
export function writeToAll<Item>(...targets: WriterTarget<NoInfer<Item>>[]): ItemWriter<Item> {
  return distribute(targets.map(toWriter), (items) => targets.map(() => items.map((_, index) => index)));
}

/** Gives each item to the writer that `choose` names, in one transaction. */
export function writeToOneOf<Item, Name extends string>(
  targets: Record<Name, WriterTarget<Item>>,
  choose: (item: Item) => NoInfer<Name>,
): ItemWriter<Item> {
  const names = Object.keys(targets) as Name[];
  const writers = names.map((name) => toWriter(targets[name]));
  return distribute(writers, (items) => {
    const indexesByName = new Map(names.map((name) => [name, [] as number[]]));
    for (const [index, item] of items.entries()) {
      const name = choose(item);
      const indexes = indexesByName.get(name);
      if (!indexes) {
        throw new TypeError(`No writer is named "${name}". There are: ${names.join(', ')}.`);
      }
      indexes.push(index);
    }
    return [...indexesByName.values()];
  });
}

/** Gives a writer something made from each item: any number of items of another type. */
export function mapWriter<Item, Mapped>(
  map: (item: Item) => readonly Mapped[],
  target: WriterTarget<Mapped>,
): ItemWriter<Item> {
  const writer = toWriter(target);
  /** Maps the items. It numbers the results of each record anew, and keeps the index of the item that each came from. */
  const mapItems = (items: readonly Item[], context: WriteContext) => {
    const mapped: Mapped[] = [];
    const sourceIndexes: number[] = [];
    const parts: number[] = [];
    let previousRecord: number | undefined;
    let part = 0;
    for (const [index, item] of items.entries()) {
      const { record } = context.position(index);
      if (record !== previousRecord) {
        part = 0;
      }
      previousRecord = record;
      for (const mappedItem of map(item)) {
        mapped.push(mappedItem);
        sourceIndexes.push(index);
        parts.push(part);
        part++;
      }
    }
    const position = (index: number) => ({ ...context.position(sourceIndexes[index]!), part: parts[index]! });
    return { mapped, sourceIndexes, mappedContext: { transaction: context.transaction, position } };
  };
  const write = async (items: readonly Item[], context: WriteContext) => {
    const { mapped, mappedContext } = mapItems(items, context);
    if (mapped.length > 0) {
      await writer.write?.(mapped, mappedContext);
    }
  };
  const deliver = async (items: readonly Item[], context: WriteContext) => {
    const { mapped, sourceIndexes, mappedContext } = mapItems(items, context);
    const refusals = mapped.length > 0 ? await writer.deliver?.(mapped, mappedContext) : [];
    return (refusals ?? []).map(({ index, error }) => ({ index: sourceIndexes[index]!, error }));
  };
  const mappingWriter = {
    ...combineLifeCycles([writer]),
    write: writer.write ? write : undefined,
    deliver: writer.deliver ? deliver : undefined,
  };
  return withCheck(mappingWriter, () => mapWriter(map, checkWriterOf(writer)));
}

/** Picks some items of a write, with a context that gives their original positions. */
function selectItems<Item>(items: readonly Item[], context: WriteContext, indexes: number[]) {
  const selectedContext: WriteContext = {
    transaction: context.transaction,
    position: (index) => context.position(indexes[index]!),
  };
  return { items: indexes.map((index) => items[index]!), context: selectedContext };
}

/**
 * Returns a writer that divides its items among several writers.
 * @param assignItems Returns, for each writer, the indexes of the items that it gets.
 */
function distribute<Item>(
  writers: readonly ItemWriter<Item>[],
  assignItems: (items: readonly Item[]) => number[][],
): ItemWriter<Item> {
  const write = async (items: readonly Item[], context: WriteContext) => {
    for (const [writerIndex, indexes] of assignItems(items).entries()) {
      const writer = writers[writerIndex]!;
      if (!writer.write || indexes.length === 0) {
        continue;
      }
      const selection = selectItems(items, context, indexes);
      await writer.write(selection.items, selection.context);
    }
  };
  const deliver = async (items: readonly Item[], context: WriteContext) => {
    const refusals: Refusal[] = [];
    const refusedRecords = new Set<number>();
    for (const [writerIndex, assignedIndexes] of assignItems(items).entries()) {
      const writer = writers[writerIndex]!;
      // A record that one writer has refused is not delivered to the later ones.
      const indexes = assignedIndexes.filter((index) => !refusedRecords.has(context.position(index).record));
      if (!writer.deliver || indexes.length === 0) {
        continue;
      }
      const selection = selectItems(items, context, indexes);
      const writerRefusals = await writer.deliver(selection.items, selection.context);
      for (const { index, error } of writerRefusals ?? []) {
        const originalIndex = indexes[index]!;
        refusals.push({ index: originalIndex, error });
        refusedRecords.add(context.position(originalIndex).record);
      }
    }
    return refusals;
  };
  const distributingWriter = {
    ...combineLifeCycles(writers),
    write: writers.some((writer) => writer.write) ? write : undefined,
    deliver: writers.some((writer) => writer.deliver) ? deliver : undefined,
  };
  return withCheck(distributingWriter, () => distribute(writers.map(checkWriterOf), assignItems));
}
