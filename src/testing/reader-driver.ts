import type { Awaitable, Json } from '../core/json.js';
import { type ItemReader, type ReadBatch, toBatch } from '../core/reader.js';
import { UNLIMITED_BUDGET } from '../core/readers/resumable-reader.js';
import type { StepRun } from '../core/run.js';
import { roundTripJson } from './contract.js';
import type { StandaloneRun } from './standalone-run.js';

/** Calls a reader as a step does, and simulates stops, crashes and retries. Each read is one chunk. */
export class ReaderDriver<Item> {
  readonly committedBatches: ReadBatch<Item>[] = [];
  private readonly openReaders = new Set<ItemReader<Item>>();
  private reader!: ItemReader<Item>;
  private state: Json | undefined;
  private committedRecords = 0;

  constructor(
    private readonly createReader: (run: StepRun) => Awaitable<ItemReader<Item>>,
    private run: StandaloneRun,
    /** More records than this fail the scenario, so that a reader that keeps starting over cannot loop for ever. */
    private readonly maxRecords: number,
  ) {}

  /** Creates a new reader, and opens it at the last commit. */
  async start(): Promise<void> {
    this.run = this.run.restart();
    this.reader = await this.createReader(this.run);
    await this.open();
  }

  /** Closes the reader, and continues with a new one. */
  async stop(): Promise<void> {
    await this.close(this.reader);
    await this.start();
  }

  /** Reads a chunk that is never committed, and continues with a new reader without closing this one. */
  async crash(size: number): Promise<void> {
    await this.read(size);
    await this.start();
  }

  /** Reads a chunk that is never committed, and reopens the same reader if it has `open`. */
  async retry(size: number): Promise<void> {
    await this.read(size);
    if (!this.reader.open) {
      return this.stop();
    }
    await this.close(this.reader);
    await this.open();
  }

  async commitChunks(size: number, count = Infinity): Promise<void> {
    for (let chunk = 0; chunk < count; chunk++) {
      const hasRead = await this.commitChunk(size);
      if (!hasRead) {
        return;
      }
    }
  }

  /** Reads and commits one chunk. Returns false at the end of the input. */
  async commitChunk(size: number): Promise<boolean> {
    const { batch, state } = await this.read(size);
    const isCheckpointUnchanged = state !== undefined && JSON.stringify(state) === JSON.stringify(this.state);
    if (isCheckpointUnchanged && batch.items.length > 0) {
      throw new Error('read handed over records, but the checkpoint did not move');
    }
    this.state = state;
    this.run.commit();
    if (batch.items.length === 0) {
      return false;
    }
    this.committedBatches.push(batch);
    this.committedRecords += batch.items.length;
    if (this.committedRecords > this.maxRecords) {
      throw new Error('the reader hands over more records than an unbroken run');
    }
    return true;
  }

  async closeAll(): Promise<void> {
    for (const reader of this.openReaders) {
      await this.close(reader);
    }
  }

  private async open(): Promise<void> {
    this.openReaders.add(this.reader);
    await this.reader.open?.(roundTripJson(this.state), this.run);
    if (this.reader.checkpoint) {
      return;
    }
    // A reader without a checkpoint is resumed by reading the committed records again.
    let recordsToSkip = this.committedRecords;
    while (recordsToSkip > 0) {
      const { batch } = await this.read(recordsToSkip);
      if (batch.items.length === 0) {
        throw new Error('the reader has no checkpoint, and its input got shorter');
      }
      recordsToSkip -= batch.items.length;
    }
  }

  private async read(size: number): Promise<{ batch: ReadBatch<Item>; state: Json | undefined }> {
    const batch = toBatch(await this.reader.read(size, UNLIMITED_BUDGET));
    const progress = this.reader.progress?.() ?? 0;
    if (!(progress >= 0 && progress <= 1)) {
      throw new Error(`progress is ${progress}, outside 0 to 1`);
    }
    return { batch, state: roundTripJson(this.reader.checkpoint?.()) };
  }

  private async close(reader: ItemReader<Item>): Promise<void> {
    this.openReaders.delete(reader);
    await reader.close?.();
  }
}
