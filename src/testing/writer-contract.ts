import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import type { Awaitable } from '../core/json.js';
import type { StepRun, Transaction } from '../core/run.js';
import type { ItemWriter } from '../core/writer.js';
import { assertSame, scenario, sizePairs, type ContractOptions } from './contract.js';
import { WritingStep } from './writing-step.js';

/** An open transaction, as the writer's contract check uses it. */
export interface ContractTransaction {
  readonly transaction: Transaction;
  /** Runs `work`. If it throws, rolls back what it did and throws the same error. */
  savepoint(work: () => Promise<void>): Promise<void>;
}

/** The writer to check, and how to see what it wrote. */
export interface WriterContract<Item, Result = unknown> extends ContractOptions {
  /** Items that the writer accepts. */
  readonly items: readonly Item[];
  /** Makes a new writer, as a step's `write` factory does. */
  readonly writer: (run: StepRun) => Awaitable<ItemWriter<Item>>;
  /** What the target holds. Default: the bytes of each listed output file, by name. */
  readonly result?: (run: StepRun) => Awaitable<Result>;
  /** Empties the target before each scenario. Output files need none: each scenario has a new folder. */
  readonly reset?: (run: StepRun) => Awaitable<unknown>;
  /** For a writer that needs a database: runs `work` and commits, or rolls back and throws what `work` threw. */
  readonly transaction?: (work: (scope: ContractTransaction) => Promise<void>) => Promise<unknown>;
}

/** Starts the step's next owner, from what `former` committed. */
type TakeOver<Item> = (former?: WritingStep<Item>) => Promise<WritingStep<Item>>;
type Script<Item> = (first: WritingStep<Item>, takeOver: TakeOver<Item>) => Promise<void>;

/**
 * Stops, crashes, rolls back and takes over a writer at every chunk and around `finish`, and throws unless the target
 * ends up as after an unbroken run. Returns the result of the unbroken run, for you to check.
 */
export async function checkWriterContract<Item, Result = Record<string, Buffer>>(
  contract: WriterContract<Item, Result>,
): Promise<Result> {
  let unbroken: { result: Result } | undefined;
  for (const [name, script] of scripts<Item>(contract)) {
    await scenario(name, contract.run, async (run) => {
      await contract.reset?.(run);
      const owners: WritingStep<Item>[] = [];
      const takeOver: TakeOver<Item> = async (former) => {
        const owner = new WritingStep(contract, run, former);
        owners.push(owner);
        await owner.start();
        return owner;
      };
      try {
        await script(await takeOver(), takeOver);
      } finally {
        for (const owner of owners) await owner.close();
      }
      const result = contract.result ? await contract.result(run) : ((await outputFiles(run)) as Result);
      unbroken ??= { result };
      assertSame(result, unbroken.result, 'the result');
    });
  }
  return unbroken!.result;
}

function* scripts<Item>(contract: ContractOptions & { items: readonly Item[] }): Generator<[string, Script<Item>]> {
  const complete = async (step: WritingStep<Item>, size: number) => {
    await step.chunks(size);
    await step.finish();
  };
  const pairs = sizePairs(contract);
  for (const [size, other] of pairs) {
    yield [`chunks of ${size}, unbroken`, (step) => complete(step, size)];
    yield [
      `chunks of ${size}, each write rolled back and repeated in halves`,
      async (step) => {
        await step.chunks(size, Infinity, 'halves');
        await step.finish();
      },
    ];
    yield [
      `a stop after every chunk of ${size}`,
      async (step, takeOver) => {
        while (step.done < contract.items.length) {
          await step.chunk(size, 'commit');
          await step.close();
          step = await takeOver(step);
        }
        await step.finish();
      },
    ];
    for (let chunks = 0; chunks * size < contract.items.length; chunks++) {
      for (const [how, interrupt] of Object.entries(interruptions<Item>(size, other))) {
        yield [
          `${how} after ${chunks} chunks of ${size}, then chunks of ${other}`,
          async (step, takeOver) => {
            await step.chunks(size, chunks);
            await complete(await interrupt(step, takeOver), other);
          },
        ];
      }
    }
  }
  const [size] = pairs.at(-1)!;
  for (const crashAt of [0, 1, Infinity]) {
    yield [
      crashAt === Infinity ? 'a crash after finish' : `a crash in finish, after listing ${crashAt} files`,
      async (step, takeOver) => {
        await step.chunks(size);
        await step.finishAndCrash(crashAt);
        await complete(await takeOver(step), size);
      },
    ];
  }
  yield [
    'a former owner wakes and finishes after its successor',
    async (step, takeOver) => {
      await step.chunks(size);
      await complete(await takeOver(step), size);
      await step.finishAndCrash().catch(mayFail);
    },
  ];
}

/** Ways to break a run. Each returns the owner that carries on. */
function interruptions<Item>(size: number, other: number) {
  type Interrupt = (step: WritingStep<Item>, takeOver: TakeOver<Item>) => Promise<WritingStep<Item>>;
  return {
    'a stop': (step, takeOver) => step.close().then(() => takeOver(step)),
    'a crash after write': (step, takeOver) => step.chunk(size, 'crash after write').then(() => takeOver(step)),
    'a crash between flush and commit': (step, takeOver) =>
      step.chunk(size, 'crash after flush').then(() => takeOver(step)),
    'a failed commit and a retry': async (step) => {
      await step.chunk(size, 'rollback');
      await step.retry();
      return step;
    },
    'a former owner that wakes': async (step, takeOver) => {
      const successor = await takeOver(step);
      await successor.chunks(other, 2);
      await step.chunk(size, 'rollback').catch(mayFail);
      await step.retry().catch(mayFail);
      await step.close().catch(mayFail);
      return successor;
    },
  } satisfies Record<string, Interrupt>;
}

/** A former owner may fail as it likes, so long as it does no harm. */
function mayFail(): void {}

async function outputFiles({ output }: StepRun): Promise<Record<string, Buffer>> {
  const files: [string, Buffer][] = [];
  for await (const { name, path, size, sha256 } of output.list()) {
    const bytes = await readFile(path);
    const actual = { size: bytes.length, sha256: createHash('sha256').update(bytes).digest('hex') };
    assertSame({ size, sha256 }, actual, `the listing of ${name}`);
    files.push([name, bytes]);
  }
  const entries = existsSync(output.directory)
    ? await readdir(output.directory, { recursive: true, withFileTypes: true })
    : [];
  assertSame(entries.filter((entry) => entry.isFile()).length, files.length, 'the count of files in the output folder');
  return Object.fromEntries(files);
}
