import type { Awaitable } from '../core/json.js';
import { BadRecord, type ItemReader, type ReadBatch } from '../core/reader.js';
import type { StepRun } from '../core/run.js';
import { assertSame, chunkSizePairs, type ContractOptions, runScenario } from './contract.js';
import { ReaderDriver } from './reader-driver.js';

/** The reader to check, over an input that is the same each time. */
export interface ReaderContract<Item> extends ContractOptions {
  /** Makes a new reader, as a step's `read` factory does. */
  readonly reader: (run: StepRun) => Awaitable<ItemReader<Item>>;
}

/**
 * Stops, crashes and retries a reader after every chunk, and throws unless the items, bad records and origins are
 * those of an unbroken run. Returns the items of the unbroken run, for you to check.
 *
 * @example
 * ```ts
 * import { csvReader } from 'chunkwise/files';
 * import { checkReaderContract, storedFile } from 'chunkwise/testing';
 *
 * const file = await storedFile('products.csv');
 * const items = await checkReaderContract({ reader: () => csvReader(file) });
 * ```
 */
export async function checkReaderContract<Item>(contract: ReaderContract<Item>): Promise<(Item | BadRecord)[]> {
  // The first scenario is not interrupted. All later ones are compared with it.
  let baseline: { records: unknown[]; batches: ReadBatch<Item>[] } | undefined;
  const checkScenario = (name: string, script: (driver: ReaderDriver<Item>) => Promise<void>) =>
    runScenario(name, contract.run, async (run) => {
      const maxRecords = baseline?.records.length ?? Infinity;
      const driver = new ReaderDriver((stepRun) => contract.reader(stepRun), run, maxRecords);
      try {
        await driver.start();
        await script(driver);
      } finally {
        await driver.closeAll();
      }
      // Origins are asked for last, because they must still work after later reads and after `close`.
      const records = driver.committedBatches.flatMap(toComparableRecords);
      if (baseline) {
        assertSame(records, baseline.records, 'record');
      }
      return { records, batches: driver.committedBatches };
    });

  for (const [size, resumeSize] of chunkSizePairs(contract)) {
    const uninterrupted = await checkScenario(`chunks of ${size}, unbroken`, (driver) => driver.commitChunks(size));
    baseline ??= uninterrupted;
    for (let chunks = 0; chunks <= uninterrupted.batches.length; chunks++) {
      for (const interruption of ['stop', 'crash', 'retry'] as const) {
        const name = `${interruption} after ${chunks} chunks of ${size}, then chunks of ${resumeSize}`;
        await checkScenario(name, async (driver) => {
          await driver.commitChunks(size, chunks);
          await driver[interruption](size);
          await driver.commitChunks(resumeSize);
        });
      }
    }
    await checkScenario(`a stop after every chunk of ${size}, and after the end`, async (driver) => {
      while (await driver.commitChunk(size)) {
        await driver.stop();
      }
      await driver.stop();
      await driver.commitChunks(size);
    });
  }
  return baseline?.batches.flatMap((batch) => batch.items) ?? [];
}

/** Turns the entries of a batch, with their origins, into plain data that two runs can be compared by. */
function toComparableRecords<Item>(batch: ReadBatch<Item>): unknown[] {
  return batch.items.map((item, index) => {
    const content = item instanceof BadRecord ? { error: String(item.error), at: copyOrigin(item.origin) } : { item };
    return { ...content, origin: copyOrigin(batch.origin?.(index)), members: batch.members?.(index).map(copyOrigin) };
  });
}

/** Copies an origin into a plain object, because its properties may be getters. */
function copyOrigin(origin: BadRecord['origin']): unknown {
  return origin && { file: origin.file, line: origin.line, raw: origin.raw, row: origin.row };
}
