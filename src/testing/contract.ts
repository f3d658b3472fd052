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

/** Pairs each chunk size with another one to resume with. */
export function sizePairs({ chunkSizes = [1, 2, 5] }: ContractOptions): [number, number][] {
  if (chunkSizes.length === 0 || !chunkSizes.every((size) => Number.isInteger(size) && size > 0)) {
    throw new RangeError('chunkSizes must hold one or more whole numbers from 1 up.');
  }
  return chunkSizes.map((size, index) => [size, chunkSizes[index + 1] ?? (index ? chunkSizes[0]! : size + 1)]);
}

export function throughJson(state: Json | undefined): Json | undefined {
  return state === undefined ? undefined : (JSON.parse(serializeState(state, 'The checkpoint')) as Json);
}

/** Runs one scenario in a folder of its own, and puts its name in front of whatever goes wrong. */
export async function scenario<Result>(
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

export function assertSame(actual: unknown, expected: unknown, what: string): void {
  if (isDeepStrictEqual(actual, expected)) return;
  if (Array.isArray(actual) && Array.isArray(expected)) {
    for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
      assertSame(actual[index], expected[index], `${what}[${index}]`);
    }
  }
  const show = (value: unknown) => inspect(value, { depth: 5, breakLength: Infinity, maxStringLength: 500 });
  throw new Error(`${what} is ${show(actual)}, but should be ${show(expected)}`);
}
