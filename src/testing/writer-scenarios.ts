import { chunkSizePairs, type ContractOptions } from './contract.js';
import type { WriterDriver } from './writer-driver.js';

/** Starts a new owner of the step, which continues from what the previous owner has committed. */
export type StartOwner<Item> = (previousOwner?: WriterDriver<Item>) => Promise<WriterDriver<Item>>;

/** One way to write all items of a contract. */
interface WriterScenario<Item> {
  readonly name: string;
  readonly script: (firstOwner: WriterDriver<Item>, startOwner: StartOwner<Item>) => Promise<void>;
}

/** Interrupts a run, and returns the owner that continues it. */
type Interrupt<Item> = (owner: WriterDriver<Item>, startOwner: StartOwner<Item>) => Promise<WriterDriver<Item>>;

/** Lists the scenarios of a writer's contract check. The first one is not interrupted. */
export function* writerScenarios<Item>(
  contract: ContractOptions & { items: readonly Item[] },
): Generator<WriterScenario<Item>> {
  const sizePairs = chunkSizePairs(contract);
  for (const [size, resumeSize] of sizePairs) {
    yield* chunkScenarios<Item>(contract.items.length, size, resumeSize);
  }
  const [lastSize] = sizePairs.at(-1)!;
  yield* finishScenarios<Item>(lastSize);
}

/** Lists the scenarios for one chunk size, with each kind of interruption at each chunk. */
function* chunkScenarios<Item>(itemCount: number, size: number, resumeSize: number): Generator<WriterScenario<Item>> {
  yield { name: `chunks of ${size}, unbroken`, script: (owner) => writeRestAndFinish(owner, size) };
  yield {
    name: `chunks of ${size}, each write rolled back and repeated in halves`,
    async script(owner) {
      await owner.writeChunks(size, Infinity, 'bisect');
      await owner.finish();
    },
  };
  yield {
    name: `a stop after every chunk of ${size}`,
    async script(firstOwner, startOwner) {
      let owner = firstOwner;
      while (owner.committedCount < itemCount) {
        await owner.writeChunk(size, 'commit');
        await owner.close();
        owner = await startOwner(owner);
      }
      await owner.finish();
    },
  };
  for (let chunks = 0; chunks * size < itemCount; chunks++) {
    for (const [description, interrupt] of Object.entries(createInterruptions<Item>(size, resumeSize))) {
      yield {
        name: `${description} after ${chunks} chunks of ${size}, then chunks of ${resumeSize}`,
        async script(owner, startOwner) {
          await owner.writeChunks(size, chunks);
          const nextOwner = await interrupt(owner, startOwner);
          await writeRestAndFinish(nextOwner, resumeSize);
        },
      };
    }
  }
}

/** Lists the scenarios in which `finish` is interrupted or runs twice. */
function* finishScenarios<Item>(size: number): Generator<WriterScenario<Item>> {
  for (const crashAtFile of [0, 1, Infinity]) {
    yield {
      name: crashAtFile === Infinity ? 'a crash after finish' : `a crash in finish, after listing ${crashAtFile} files`,
      async script(owner, startOwner) {
        await owner.writeChunks(size);
        await owner.finishAndCrash(crashAtFile);
        const successor = await startOwner(owner);
        await writeRestAndFinish(successor, size);
      },
    };
  }
  yield {
    name: 'a former owner wakes and finishes after its successor',
    async script(owner, startOwner) {
      await owner.writeChunks(size);
      const successor = await startOwner(owner);
      await writeRestAndFinish(successor, size);
      await owner.finishAndCrash().catch(ignoreStalledOwnerError);
    },
  };
}

/** Returns the ways to interrupt a run, by the description that goes into a scenario's name. */
function createInterruptions<Item>(size: number, resumeSize: number): Record<string, Interrupt<Item>> {
  return {
    'a stop': async (owner, startOwner) => {
      await owner.close();
      return startOwner(owner);
    },
    'a crash after write': async (owner, startOwner) => {
      await owner.writeChunk(size, 'crash after write');
      return startOwner(owner);
    },
    'a crash between flush and commit': async (owner, startOwner) => {
      await owner.writeChunk(size, 'crash after flush');
      return startOwner(owner);
    },
    'a failed commit and a retry': async (owner) => {
      await owner.writeChunk(size, 'rollback');
      await owner.reopenForRetry();
      return owner;
    },
    'a former owner that wakes': async (owner, startOwner) => {
      const successor = await startOwner(owner);
      await successor.writeChunks(resumeSize, 2);
      await owner.writeChunk(size, 'rollback').catch(ignoreStalledOwnerError);
      await owner.reopenForRetry().catch(ignoreStalledOwnerError);
      await owner.close().catch(ignoreStalledOwnerError);
      return successor;
    },
  };
}

async function writeRestAndFinish<Item>(owner: WriterDriver<Item>, size: number): Promise<void> {
  await owner.writeChunks(size);
  await owner.finish();
}

/** An owner that has been replaced is allowed to throw, as long as it does not damage the target. */
function ignoreStalledOwnerError(): void {}
