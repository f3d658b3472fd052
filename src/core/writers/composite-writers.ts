import { runAll } from '../concurrency.js';
import type { Json } from '../json.js';
import type { Wrapper } from '../listeners.js';
import type { StepRun } from '../run.js';
import type { ItemWriter, Refusal, WriteContext, WriterTarget } from '../writer.js';

export function toWriter<Item>(target: WriterTarget<Item>): ItemWriter<Item> {
  if (typeof target === 'function') return { write: async (items, context) => void (await target(items, context)) };
  if (target?.write || target?.deliver) return target;
  throw new TypeError(
    'write() takes a function that returns a writer: a function, or an object with write() or deliver().',
  );
}

/** Passes the life cycle on to several writers. Each gets a stream key and a part of the state of its own. */
export function combineLifeCycles(writers: readonly ItemWriter<never>[]): ItemWriter<never> & Wrapper {
  const sizes = writers.flatMap(({ chunkSize }) => chunkSize ?? []);
  return {
    wrapped: writers,
    chunkSize: sizes.length === writers.length ? Math.min(...sizes) : undefined,
    async open(state, run) {
      const states = (state ?? []) as readonly (readonly Json[])[];
      for (const [index, writer] of writers.entries()) await writer.open?.(states[index]?.[0], branch(run, index));
    },
    async flush() {
      for (const writer of writers) await writer.flush?.();
    },
    checkpoint: () => writers.map((writer) => (writer.checkpoint ? [writer.checkpoint()] : [])),
    async finish() {
      for (const writer of writers) await writer.finish?.();
    },
    close: () => runAll(writers.map((writer) => () => writer.close?.())),
  };
}

function branch(run: StepRun, index: number): StepRun {
  const streamKey = run.streamKey + index.toString(16).padStart(2, '0');
  const members = Object.getOwnPropertyDescriptors(run);
  return Object.defineProperties({}, { ...members, streamKey: { value: streamKey, enumerable: true } }) as StepRun;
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
    const shares = new Map(names.map((name) => [name, [] as number[]]));
    for (const [index, item] of items.entries()) {
      const name = choose(item);
      const share = shares.get(name);
      if (!share) throw new TypeError(`No writer is named "${name}". There are: ${names.join(', ')}.`);
      share.push(index);
    }
    return [...shares.values()];
  });
}

/** Gives a writer something made from each item: any number of items of another type. */
export function mapWriter<Item, Mapped>(
  map: (item: Item) => readonly Mapped[],
  target: WriterTarget<Mapped>,
): ItemWriter<Item> {
  const writer = toWriter(target);
  const expand = (items: readonly Item[], context: WriteContext) => {
    const mapped: Mapped[] = [];
    const sources: number[] = [];
    const parts: number[] = [];
    let previous: number | undefined;
    let part = 0;
    for (const [index, item] of items.entries()) {
      const { record } = context.position(index);
      if (record !== previous) part = 0;
      previous = record;
      for (const each of map(item)) {
        mapped.push(each);
        sources.push(index);
        parts.push(part++);
      }
    }
    const position = (at: number) => ({ ...context.position(sources[at]!), part: parts[at]! });
    return { mapped, sources, inner: { transaction: context.transaction, position } };
  };
  const write = async (items: readonly Item[], context: WriteContext) => {
    const { mapped, inner } = expand(items, context);
    if (mapped.length > 0) await writer.write?.(mapped, inner);
  };
  const deliver = async (items: readonly Item[], context: WriteContext) => {
    const { mapped, sources, inner } = expand(items, context);
    const refusals = mapped.length > 0 ? await writer.deliver?.(mapped, inner) : [];
    return (refusals ?? []).map(({ index, error }) => ({ index: sources[index]!, error }));
  };
  return { ...combineLifeCycles([writer]), write: writer.write && write, deliver: writer.deliver && deliver };
}

/** @param share For each writer, the indexes of its items. */
function distribute<Item>(
  writers: readonly ItemWriter<Item>[],
  share: (items: readonly Item[]) => number[][],
): ItemWriter<Item> {
  const select = (items: readonly Item[], context: WriteContext, indexes: number[]) =>
    [
      indexes.map((index) => items[index]!),
      { transaction: context.transaction, position: (at: number) => context.position(indexes[at]!) },
    ] as const;

  const write = async (items: readonly Item[], context: WriteContext) => {
    for (const [at, indexes] of share(items).entries()) {
      if (indexes.length > 0) await writers[at]!.write?.(...select(items, context, indexes));
    }
  };
  const deliver = async (items: readonly Item[], context: WriteContext) => {
    const refusals: Refusal[] = [];
    const refusedRecords = new Set<number>();
    for (const [at, all] of share(items).entries()) {
      const indexes = all.filter((index) => !refusedRecords.has(context.position(index).record));
      if (indexes.length === 0) continue;
      for (const { index, error } of (await writers[at]!.deliver?.(...select(items, context, indexes))) ?? []) {
        refusals.push({ index: indexes[index]!, error });
        refusedRecords.add(context.position(indexes[index]!).record);
      }
    }
    return refusals;
  };
  return {
    ...combineLifeCycles(writers),
    write: writers.some((writer) => writer.write) ? write : undefined,
    deliver: writers.some((writer) => writer.deliver) ? deliver : undefined,
  };
}
