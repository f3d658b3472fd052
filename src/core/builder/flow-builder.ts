import type { Flow, FlowNode, FlowWork, TransitionTarget } from '../definition.js';
import type { Awaitable } from '../json.js';
import type { JobRun, JobTypes, StepTypes } from '../run.js';
import type { Outcome } from '../status.js';
import { StepBuilder } from './step-builder.js';
import type { StepSettings } from './step-settings.js';

/** The types of a step that has declared nothing of its own yet. */
type StepOf<T extends JobTypes> = {
  parameters: T['parameters'];
  files: T['files'];
  jobContext: T['jobContext'];
  stepContext: object;
  partition: undefined;
};

/** A part of a job's flow. Being a function, it can be used in several jobs. */
export type SubFlow<T extends JobTypes = JobTypes> = (flow: FlowBuilder<T>) => unknown;

/** Where an exit code leads. */
export interface Transition<Builder> {
  /** On to a step, decider, split or sub-flow of the same flow. An earlier one makes a loop. */
  to(name: string): Builder;
  /** The flow ends as `COMPLETED`. */
  end(exitCode?: string): Builder;
  /** The flow ends as `FAILED`. */
  fail(exitCode?: string): Builder;
  /** The job ends as `STOPPED`, and a restart goes on at `name`. */
  stopAndRestart(name: string): Builder;
}

/** A node that is being built. While `next` is undefined, it leads to the node that is added after it. */
type NodeDraft = Pick<FlowNode, 'name' | 'work'> & {
  transitions: FlowNode['transitions'];
  next?: string | null;
};

const NODE_NAME = /^[\p{L}\p{N}][\p{L}\p{N}._ -]{0,99}$/u;

/** Steps run in the order written, each after the one before has completed, unless a transition says otherwise. */
export class FlowBuilder<T extends JobTypes> {
  private readonly nodes: NodeDraft[] = [];

  /** Adds a step. */
  step(name: string, define: (step: StepBuilder<StepOf<T>>) => Pick<StepSettings<StepTypes>, 'allowStartIfComplete'>) {
    const { definition } = define(new StepBuilder(name)) as Partial<StepSettings<StepTypes>>;
    if (!definition) {
      throw new TypeError(`The step "${name}" needs read() and write(), tasklet() or job().`);
    }
    return this.addNode(name, { kind: 'step', step: definition });
  }

  /** Adds a decider: it returns an exit code for the transitions that follow it. Its changes to the context are not saved. */
  decide(name: string, decider: (run: JobRun<T>, previous: Outcome) => Awaitable<string>): this {
    return this.addNode(name, { kind: 'decider', decide: decider });
  }

  /** Adds a sub-flow. Its end is not the job's: its exit code steers this flow. */
  flow(name: string, flow: SubFlow<T>): this {
    return this.split(name, flow);
  }

  /** Adds flows that run side by side. It waits for all of them, and ends as the worst. */
  split(name: string, ...branches: [SubFlow<T>, ...SubFlow<T>[]]): this {
    const flows = branches.map((branch) => {
      const builder = new FlowBuilder<T>();
      branch(builder);
      return builder.toFlow();
    });
    return this.addNode(name, { kind: 'flows', flows });
  }

  /** Adds a transition from what was added last, for exit codes that match. `*` is any text and `?` any character. */
  on(pattern: string): Transition<this> {
    const node = this.lastNode('on');
    const addTransition = (target: TransitionTarget) => {
      node.transitions = [...node.transitions, { pattern, target }];
      return this;
    };
    return {
      to: (name) => addTransition({ kind: 'node', name }),
      end: (exitCode) => addTransition({ kind: 'end', status: 'COMPLETED', exitCode }),
      fail: (exitCode) => addTransition({ kind: 'end', status: 'FAILED', exitCode }),
      stopAndRestart: (restartAt) => addTransition({ kind: 'stop', restartAt }),
    };
  }

  /** When what was added last completes and no transition matches, the flow goes on at `name`. */
  next(name: string): this {
    this.lastNode('next').next = name;
    return this;
  }

  /** When what was added last completes and no transition matches, the flow ends. */
  end(): this {
    this.lastNode('end').next = null;
    return this;
  }

  /** @internal */
  toFlow(): Flow {
    return this.nodes.map((node, index) => {
      const followingName = this.nodes[index + 1]?.name ?? null;
      return { ...node, next: node.next === undefined ? followingName : node.next };
    });
  }

  private addNode(name: string, work: FlowWork): this {
    if (!NODE_NAME.test(name)) {
      throw new TypeError(`"${name}" cannot name a step: use up to 100 letters, digits, spaces, ".", "_" and "-".`);
    }
    this.nodes.push({ name, work, transitions: [] });
    return this;
  }

  private lastNode(method: string): NodeDraft {
    const node = this.nodes.at(-1);
    if (!node) {
      throw new TypeError(`${method}() must follow a step, a decider, a split or a sub-flow.`);
    }
    return node;
  }
}
