import { BadRecord } from '../../src/index.js';
import { insert } from '../model/harness.js';
import type { ListenerSpec, NodeSpec } from './scenario.js';

class Bad extends Error {}
class Worse extends Bad {}
class Flaky extends Error {}
class Other extends Error {}
const CLASSES = { Any: Error, Bad, Worse, Flaky, Other, Bug: TypeError };

/** One scenario's surroundings. */
export class World {
  /** Which of the scenario's actions is running, from 1. */
  action = 0;
  events: string[] = [];
  processed: number[] = [];
  stop: (executionId: string) => Promise<unknown>;
  private readonly calls = new Map<unknown, number>();

  /** How often this key has been counted, this time included. */
  count(key: unknown) {
    this.calls.set(key, (this.calls.get(key) ?? 0) + 1);
    return this.calls.get(key);
  }

  nth(answers: string[]) {
    return answers[Math.min(this.count(answers), answers.length) - 1];
  }

  strike({ faults = [] }: NodeSpec, phase: string, at: number) {
    for (const fault of faults) {
      const { error = 'Bad', times = Infinity, action = this.action } = fault;
      if (fault[phase] !== at || action !== this.action || this.count(fault) > times) continue;
      throw error === 'CausedByBad' ? new Error(error, { cause: new Bad() }) : new CLASSES[error](error);
    }
  }

  async stopAt(spec: NodeSpec, at: number, run) {
    if (this.action === 1 && spec.stopAt === at) await this.stop(run.executionId);
  }
}

export function defineStep(builder, spec: NodeSpec, world: World) {
  const step = spec.items === undefined ? tasklet(builder, spec, world) : chunks(builder, spec, world);
  if (spec.startLimit) step.startLimit(spec.startLimit);
  if (spec.allowStartIfComplete) step.allowStartIfComplete();
  if (spec.exitCodes) step.listener({ afterStep: () => world.nth(spec.exitCodes) });
  return step.listener(...(spec.listeners ?? []).map((listener) => recorder(listener, world)));
}

function tasklet(builder, spec: NodeSpec, world: World) {
  return builder.tasklet(async (run) => {
    const round = (run.stepContext.round ?? 0) + 1;
    await world.stopAt(spec, round, run);
    await insert(run, [spec.recall ? (run.jobContext.remembered ?? -1) : round]);
    world.strike(spec, 'round', round);
    if (spec.remember) run.jobContext.remembered = spec.remember;
    run.stepContext.round = round;
    return round < (spec.rounds ?? 1) ? 'continue' : undefined;
  });
}

function chunks(builder, spec: NodeSpec, world: World) {
  const step = (spec.partitions ? builder.partition([...Array(spec.partitions).keys()]) : builder)
    .read(({ partition = 0 }) => reader(spec, partition * 10, world))
    .process(async (item, run) => {
      world.processed.push(item.id);
      world.strike(spec, 'process', item.id);
      await world.stopAt(spec, item.id, run);
      if (spec.filter?.includes(item.id)) return null;
      return Object.assign(spec.changeInPlace ? item : { ...item }, { amount: item.amount + 10 });
    })
    .write((run) => async (items) => {
      for (const { id, amount } of items) {
        await insert(run, [amount]);
        world.strike(spec, 'write', id);
      }
    })
    .chunk({ size: spec.chunkSize ?? 3 });
  for (const kind of ['skip', 'retry']) {
    if (spec[kind]) step[kind]({ on: spec[kind].on.map((name) => CLASSES[name]), limit: spec[kind].limit });
  }
  return step;
}

/** Like a file's reader, it hands a bad record over, and throws what is not about the record. */
function reader(spec: NodeSpec, first: number, world: World) {
  let position = 0;
  return {
    open: (state = 0) => void (position = state),
    read() {
      if (position === spec.items) return [];
      const id = first + ++position;
      try {
        world.strike(spec, 'read', id);
        return [{ id, amount: id * 100 }];
      } catch (error) {
        if (error instanceof Bad) return [new BadRecord(error)];
        throw error;
      }
    },
    checkpoint: () => position,
    close: () => world.strike(spec, 'close', 1),
  };
}

const ids = (items) => items.map(({ id }) => id).join();
const DETAILS = {
  afterJob: ({ status }) => status,
  afterStep: ({ exitCode }) => exitCode,
  afterRead: ({ id }) => id,
  beforeProcess: ({ id }) => id,
  afterProcess: ({ id }, result) => (result === null ? `${id} filtered` : id),
  onProcessError: (_, { id }) => id,
  beforeWrite: ids,
  afterWrite: ids,
  onWriteError: (_, items) => ids(items),
  onSkipInProcess: (_, { id }) => id,
  onSkipInWrite: (_, { id }) => id,
};

export function recorder({ name = '', hooks = [], throwIn, exitCode }: ListenerSpec, world: World) {
  const call = (hook, args) => {
    if (hooks.includes(hook)) world.events.push(`${name} ${hook} ${DETAILS[hook]?.(...args) ?? ''}`.trim());
    if (hook === throwIn) throw new Other('Other');
    return hook === 'afterStep' ? exitCode : undefined;
  };
  const names = throwIn ? [...hooks, throwIn] : hooks;
  return Object.fromEntries(names.map((hook) => [hook, (...args) => call(hook, args)]));
}
