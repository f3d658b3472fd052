import type { Awaitable, Json } from '../core/json.js';
import { BadRecord, toBatch, type ItemReader, type ReadBatch } from '../core/reader.js';
import type { StepRun } from '../core/run.js';
import { assertSame, scenario, sizePairs, throughJson, type ContractOptions } from './contract.js';
import type { StandaloneRun } from './standalone-run.js';

/** The reader to check, over an input that is the same each time. */
export interface ReaderContract<Item> extends ContractOptions {
  /** Makes a new reader, as a step's `read` factory does. */
  readonly reader: (run: StepRun) => Awaitable<ItemReader<Item>>;
}

const NO_BUDGET = { bytes: Infinity, deadline: Infinity };

/**
 * Stops, crashes and retries a reader after every chunk, and throws unless the items, bad records and origins are
 * those of an unbroken run. Returns the items of the unbroken run, for you to check.
 */
export async function checkReaderContract<Item>(contract: ReaderContract<Item>): Promise<(Item | BadRecord)[]> {
  const play = (name: string, script: (step: ReadingStep<Item>) => Promise<void>) =>
    scenario(name, contract.run, async (run) => {
      const step = new ReadingStep(contract, run, unbroken?.records.length ?? Infinity);
      try {
        await step.start();
        await script(step);
      } finally {
        await step.closeAll();
      }
      // Origins are asked for last: they must outlive later reads and `close`.
      const records = step.committed.flatMap(recordsOf);
      if (unbroken) assertSame(records, unbroken.records, 'record');
      return { records, batches: step.committed };
    });
  let unbroken: { records: unknown[]; batches: ReadBatch<Item>[] } | undefined;

  for (const [size, other] of sizePairs(contract)) {
    const whole = await play(`chunks of ${size}, unbroken`, (step) => step.commitChunks(size));
    unbroken ??= whole;
    for (let chunks = 0; chunks <= whole.batches.length; chunks++) {
      for (const how of ['stop', 'crash', 'retry'] as const) {
        await play(`${how} after ${chunks} chunks of ${size}, then chunks of ${other}`, async (step) => {
          await step.commitChunks(size, chunks);
          await step[how](size);
          await step.commitChunks(other);
        });
      }
    }
    await play(`a stop after every chunk of ${size}, and after the end`, async (step) => {
      while (await step.commitChunk(size)) await step.stop();
      await step.stop();
      await step.commitChunks(size);
    });
  }
  return unbroken?.batches.flatMap((batch) => batch.items) ?? [];
}

function recordsOf<Item>(batch: ReadBatch<Item>): unknown[] {
  return batch.items.map((item, index) => ({
    ...(item instanceof BadRecord ? { error: String(item.error), at: plain(item.origin) } : { item }),
    origin: plain(batch.origin?.(index)),
    members: batch.members?.(index).map(plain),
  }));
}

/** Origins may work their members out in getters. */
function plain(origin: BadRecord['origin']): unknown {
  return origin && { file: origin.file, line: origin.line, raw: origin.raw, row: origin.row };
}

/** Drives a reader as a step does. */
class ReadingStep<Item> {
  readonly committed: ReadBatch<Item>[] = [];
  private readonly unclosed = new Set<ItemReader<Item>>();
  private reader!: ItemReader<Item>;
  private state: Json | undefined;
  private records = 0;

  constructor(
    private readonly contract: ReaderContract<Item>,
    private run: StandaloneRun,
    /** Ends a scenario whose reader starts over for ever. */
    private readonly mostRecords: number,
  ) {}

  async start(): Promise<void> {
    this.run = this.run.restart();
    this.reader = await this.contract.reader(this.run);
    await this.open();
  }

  async stop(): Promise<void> {
    await this.close(this.reader);
    await this.start();
  }

  async crash(size: number): Promise<void> {
    await this.read(size);
    await this.start();
  }

  async retry(size: number): Promise<void> {
    await this.read(size);
    if (!this.reader.open) return this.stop();
    await this.close(this.reader);
    await this.open();
  }

  async commitChunks(size: number, count = Infinity): Promise<void> {
    for (let done = 0; done < count; done++) if (!(await this.commitChunk(size))) return;
  }

  /** False at the end of the input. */
  async commitChunk(size: number): Promise<boolean> {
    const { batch, state } = await this.read(size);
    const stuck = state !== undefined && JSON.stringify(state) === JSON.stringify(this.state);
    if (stuck && batch.items.length > 0) throw new Error('read handed over records, but the checkpoint did not move');
    this.state = state;
    this.run.commit();
    if (batch.items.length === 0) return false;
    this.committed.push(batch);
    this.records += batch.items.length;
    if (this.records > this.mostRecords) throw new Error('the reader hands over more records than an unbroken run');
    return true;
  }

  async closeAll(): Promise<void> {
    for (const reader of this.unclosed) await this.close(reader);
  }

  private async open(): Promise<void> {
    this.unclosed.add(this.reader);
    await this.reader.open?.(throughJson(this.state), this.run);
    if (this.reader.checkpoint) return;
    for (let left = this.records; left > 0;) {
      const { batch } = await this.read(left);
      if (batch.items.length === 0) throw new Error('the reader has no checkpoint, and its input got shorter');
      left -= batch.items.length;
    }
  }

  private async read(size: number): Promise<{ batch: ReadBatch<Item>; state: Json | undefined }> {
    const batch = toBatch(await this.reader.read(size, NO_BUDGET));
    const progress = this.reader.progress?.() ?? 0;
    if (!(progress >= 0 && progress <= 1)) throw new Error(`progress is ${progress}, outside 0 to 1`);
    return { batch, state: throughJson(this.reader.checkpoint?.()) };
  }

  private async close(reader: ItemReader<Item>): Promise<void> {
    this.unclosed.delete(reader);
    await reader.close?.();
  }
}
