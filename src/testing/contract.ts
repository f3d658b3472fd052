import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect, isDeepStrictEqual } from 'node:util';
import { messageOf } from '../core/errors.js';
import { serializeState, type Json } from '../core/json.js';
import type { StepRun } from '../core/run.js';
import { standaloneRun, type StandaloneRun } from './standalone-run.js';

/** What the reader's and the writer's contract check both take. */
export interface ContractOptions {
  /** Each is tried with a break after every chunk, so give a small input or large sizes. Default: 1, 2 and 5. */
  readonly chunkSizes?: readonly number[];
  /** Members of the `StepRun` to set, such as `parameters` or `resolve`. */
  readonly run?: Partial<StepRun>;
}

/** Pairs each chunk size with another one to resume with: the next in the list, or one more if it is the only size. */
export function chunkSizePairs({ chunkSizes = [1, 2, 5] }: ContractOptions): [number, number][] {
  if (chunkSizes.length === 0 || !chunkSizes.every((size) => Number.isInteger(size) && size > 0)) {
    throw new RangeError('chunkSizes must hold one or more whole numbers from 1 up.');
  }
  if (chunkSizes.length === 1) {
    const size = chunkSizes[0]!;
    return [[size, size + 1]];
  }
  return chunkSizes.map((size, index) => [size, chunkSizes[index + 1] ?? chunkSizes[0]!]);
}

/** Returns a checkpoint as it would come back from the repository. It throws if that is not plain JSON. */
export function roundTripJson(state: Json | undefined): Json | undefined {
  return state === undefined ? undefined : (JSON.parse(serializeState(state, 'The checkpoint')) as Json);
}

/** Runs one scenario in a folder of its own, and puts its name in front of whatever goes wrong. */
export async function runScenario<Result>(
  name: string,
  overrides: Partial<StepRun> | undefined,
  work: (run: StandaloneRun) => Promise<Result>,
): Promise<Result> {
  const directory = await mkdtemp(join(tmpdir(), 'chunkwise-contract-'));
  try {
    return await work(standaloneRun(directory, overrides));
  } catch (error) {
    throw new Error(`Contract broken (${name}): ${messageOf(error)}`, { cause: error });
  } finally {
    await rm(directory, { recursive: true, force: true });
  }
}

/** Throws unless two values are deeply equal. For arrays, the error names the first element that differs. */
export function assertSame(actual: unknown, expected: unknown, subject: string): void {
  if (isDeepStrictEqual(actual, expected)) {
    return;
  }
  if (Array.isArray(actual) && Array.isArray(expected)) {
    for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
      assertSame(actual[index], expected[index], `${subject}[${index}]`);
    }
  }
  const format = (value: unknown) => inspect(value, { depth: 5, breakLength: Infinity, maxStringLength: 500 });
  throw new Error(`${subject} is ${format(actual)}, but should be ${format(expected)}`);
}
