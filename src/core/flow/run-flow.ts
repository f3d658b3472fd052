import { waitForAll } from '../concurrency.js';
import type { Flow, FlowNode, FlowWork, JobDefinition, StepDefinition, TransitionTarget } from '../definition.js';
import type { Environment } from '../environment.js';
import { outcomeOfError } from '../final-outcome.js';
import type { Json } from '../json.js';
import { outcome, type Outcome, worstOutcome } from '../status.js';
import { runUnlessEnded } from '../step/limited-step.js';
import { createStepRecord, nextVersionOf, outcomeOf } from '../step/records.js';
import { saveChanges, type StepRecord } from '../store.js';
import { hasTimedOut } from '../time-limit.js';
import { allSteps, reachableFrom } from './graph.js';
import { chooseTarget } from './transitions.js';

const DEFAULT_LOOP_LIMIT = 1000;

/** The exit code of a decider or a stop, and the execution that got it. It is stored as JSON in the flow context. */
type Decision = { executionId: string; exitCode: string };

/** What has happened in a branch since its last step. It is stored only when the branch reaches another step. */
interface PendingFlowState {
  /** The new decisions, by their key in the flow context. */
  readonly decisions: Map<string, Decision>;
  /** Steps that failed. Once the flow has moved on from them they become `ABANDONED`, and a restart skips them. */
  readonly failedSteps: StepRecord[];
}

/** One arrival of the flow at a node. */
interface NodeVisit {
  readonly node: FlowNode;
  /** How many times the flow has reached this node, from 1. */
  readonly pass: number;
  readonly pending: PendingFlowState;
  readonly isInLoop: boolean;
}

/** The outcome of a node. An outcome under `halt` ends the flow at once, whatever transitions the node has. */
type NodeResult = Outcome | { halt: Outcome };

/**
 * Runs a job's flow. It always begins at the first node, also after a crash or a restart, and skips what the repository
 * shows as done. So the position in the flow is not stored.
 */
export class FlowRunner {
  private readonly passesByNode = new Map<string, number>();

  constructor(
    private readonly job: JobDefinition,
    private readonly environment: Environment,
    private readonly storedDecisions: Readonly<Record<string, Json>>,
  ) {}

  async run(): Promise<Outcome> {
    const result = await this.runFlow(this.job.flow, createPendingState(), false);
    const hasReachedStep = allSteps(this.job.flow).some(({ name }) => this.passesByNode.has(name));
    if (result.exitCode === 'COMPLETED' && !hasReachedStep) {
      return { ...result, exitCode: 'NOOP' };
    }
    return result;
  }

  private async runFlow(flow: Flow, pending: PendingFlowState, isInOuterLoop: boolean): Promise<Outcome> {
    const loopLimit = this.job.loopLimit ?? DEFAULT_LOOP_LIMIT;
    let result = outcome('COMPLETED');
    let name = flow[0]?.name ?? null;
    while (name !== null) {
      const node = flow.find((candidate) => candidate.name === name)!;
      const pass = (this.passesByNode.get(name) ?? 0) + 1;
      this.passesByNode.set(name, pass);
      if (pass > loopLimit) {
        return outcome('FAILED', `A loop came to "${name}" more than ${loopLimit} times, the loopLimit.`);
      }

      const isInLoop = isInOuterLoop || reachableFrom(node, flow).has(name);
      const visit = { node, pass, pending, isInLoop };
      const nodeResult = await this.runNode(visit, result);
      if ('halt' in nodeResult) {
        return nodeResult.halt;
      }
      result = nodeResult;
      if (result.status === 'STOPPED' || hasTimedOut(this.environment.run.signal)) {
        return result;
      }

      const target = chooseTarget(node, result.exitCode);
      if (!target) {
        if (node.work.kind === 'decider') {
          return outcome('FAILED', `"${name}" decided "${result.exitCode}", for which it has no transition.`);
        }
        if (result.status === 'FAILED') {
          return result;
        }
        name = node.next;
      } else if (target.kind === 'end') {
        return outcomeOfEndTransition(target, name, result);
      } else if (target.kind === 'stop') {
        const shouldStop = await this.reachStop(visit);
        if (shouldStop) {
          return outcome('STOPPED', `Stopped after "${name}". A restart goes on at "${target.restartAt}".`);
        }
        name = target.restartAt;
      } else {
        name = target.name;
      }
    }
    return result;
  }

  private runNode(visit: NodeVisit, previous: Outcome): Promise<NodeResult> {
    const { work } = visit.node;
    switch (work.kind) {
      case 'step':
        return this.runStepNode(work.step, visit);
      case 'decider':
        return this.runDecider(work, visit, previous);
      case 'flows':
        return this.runBranches(work.flows, visit);
    }
  }

  /** Starts or resumes a step. If the step has ended and need not run again, it returns the stored outcome. */
  private async runStepNode(step: StepDefinition, { pass, pending }: NodeVisit): Promise<NodeResult> {
    const { environment } = this;
    const { store } = environment;
    let record = await store.findStep(step.name, pass);

    if (!record || this.needsNewStepExecution(step, record)) {
      const refusal = await this.findReasonNotToStart(step);
      if (refusal) {
        return { halt: refusal };
      }
      // An unfinished step goes on from its checkpoint, while a completed one starts from the beginning.
      const seed = record && record.status !== 'COMPLETED' ? record : { name: step.name, pass };
      record = { ...createStepRecord(environment, seed), status: 'STARTED' };
      await this.persistProgress(pending, [record]);
    } else if (pending.decisions.size > 0 || pending.failedSteps.length > 0) {
      await this.persistProgress(pending, []);
    }

    record = await runUnlessEnded(this.job, step, record, environment);
    if (record.status === 'FAILED') {
      pending.failedSteps.push(record);
    }
    return outcomeOf(record);
  }

  /** Whether the latest execution of a step is from an earlier job execution, and the step has to run again. */
  private needsNewStepExecution(step: StepDefinition, latest: StepRecord): boolean {
    if (latest.executionId === this.environment.run.executionId) {
      return false;
    }
    if (latest.status === 'COMPLETED') {
      return step.allowStartIfComplete;
    }
    return latest.status !== 'ABANDONED';
  }

  /** Returns the outcome that ends the flow if the run is interrupted, or the step has reached its `startLimit`. */
  private async findReasonNotToStart({ name, startLimit }: StepDefinition): Promise<Outcome | undefined> {
    const { store, run } = this.environment;
    if (run.signal.aborted) {
      return outcomeOfError(run.signal.reason, this.environment, 'The flow was interrupted');
    }
    if (startLimit === undefined) {
      return undefined;
    }
    const startCount = await store.countStarts(name);
    if (startCount >= startLimit) {
      return outcome('FAILED', `"${name}" has been started ${startLimit} times, its startLimit.`);
    }
    return undefined;
  }

  /**
   * Calls a decider, or reuses its stored decision. A restart calls it again, except in a loop, where the earlier
   * decisions are what leads back to the unfinished pass.
   */
  private async runDecider(
    work: Extract<FlowWork, { kind: 'decider' }>,
    { node, pass, pending, isInLoop }: NodeVisit,
    previous: Outcome,
  ): Promise<NodeResult> {
    const { store, run } = this.environment;
    const key = `${node.name}#${pass}`;
    const stored = this.storedDecisions[key] as Decision | undefined;
    const canReuseDecision = isInLoop || stored?.executionId === run.executionId;
    let exitCode = canReuseDecision ? stored?.exitCode : undefined;
    if (exitCode === undefined) {
      const jobContext = await store.loadContext('job');
      try {
        exitCode = await work.decide({ ...run, jobContext }, previous);
      } catch (error) {
        return { halt: outcomeOfError(error, this.environment, `Decider ${node.name} failed`) };
      }
      pending.decisions.set(key, { executionId: run.executionId, exitCode });
    }
    return outcome('COMPLETED', previous.exitDescription, exitCode);
  }

  /** Runs a sub-flow, or the branches of a split side by side. */
  private async runBranches(flows: readonly Flow[], { pending, isInLoop }: NodeVisit): Promise<Outcome> {
    if (flows.length === 1) {
      return this.runFlow(flows[0]!, pending, isInLoop);
    }
    await this.persistProgress(pending, []);
    const branchStates = flows.map(createPendingState);
    const results = await waitForAll(flows.map((flow, index) => this.runFlow(flow, branchStates[index]!, isInLoop)));
    for (const branchState of branchStates) {
      for (const [key, decision] of branchState.decisions) {
        pending.decisions.set(key, decision);
      }
      pending.failedSteps.push(...branchState.failedSteps);
    }
    return worstOutcome(results);
  }

  /**
   * Records that the flow has reached a `stopAndRestart`, and returns whether this execution stops there. The first
   * execution to reach it stops, and later ones continue.
   */
  private async reachStop({ node, pass, pending }: NodeVisit): Promise<boolean> {
    const { executionId } = this.environment.run;
    const key = `${node.name}#${pass}#stop`;
    const stored = this.storedDecisions[key] as Decision | undefined;
    if (stored) {
      return stored.executionId === executionId;
    }
    pending.decisions.set(key, { executionId, exitCode: 'STOPPED' });
    await this.persistProgress(pending, []);
    return true;
  }

  /** Stores the pending state and any new step executions in one commit, and empties the pending state. */
  private async persistProgress(pending: PendingFlowState, newSteps: StepRecord[]): Promise<void> {
    const abandonedSteps = pending.failedSteps.map((record) => nextVersionOf(record, { status: 'ABANDONED' }));
    const flow = new Map([...pending.decisions].map(([key, decision]) => [key, JSON.stringify(decision)]));
    pending.failedSteps.length = 0;
    pending.decisions.clear();
    await saveChanges(this.environment.store, { steps: [...abandonedSteps, ...newSteps], contexts: { flow } });
  }
}

function createPendingState(): PendingFlowState {
  return { decisions: new Map(), failedSteps: [] };
}

/** Returns the outcome of a flow that a transition ends with `end()` or `fail()`. */
function outcomeOfEndTransition(
  { status, exitCode }: Extract<TransitionTarget, { kind: 'end' }>,
  nodeName: string,
  nodeOutcome: Outcome,
): Outcome {
  if (status === 'COMPLETED') {
    return outcome(status, '', exitCode);
  }
  const description =
    nodeOutcome.exitDescription || `The flow fails when "${nodeName}" ends as ${nodeOutcome.exitCode}.`;
  return outcome(status, description, exitCode);
}
