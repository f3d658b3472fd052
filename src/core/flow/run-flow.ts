import { settleAll } from '../concurrency.js';
import type { Flow, FlowNode, FlowWork, JobDefinition, StepDefinition } from '../definition.js';
import { endOf } from '../ending.js';
import type { Environment } from '../environment.js';
import type { Json } from '../json.js';
import { hasEnded, outcome, type Outcome, worstOutcome } from '../status.js';
import { newStepRecord, outcomeOf, updated } from '../step/records.js';
import { runStep } from '../step/run-step.js';
import { save, type StepRecord } from '../store.js';
import { allSteps, reachableFrom } from './graph.js';
import { chooseTarget } from './transitions.js';

const DEFAULT_LOOP_LIMIT = 1000;

/** A turn that the flow took, and in which execution. */
type Turn = { executionId: string; exitCode: string };

/** What a branch has passed since its last step. It becomes final only when the branch comes to another step. */
interface PendingFlowState {
  readonly turns: Map<string, Turn>;
  readonly failed: StepRecord[];
}

/**
 * Walks a job's flow. Every walk begins at the start, after a crash or a restart too, and passes over what the
 * repository shows as done; so the place in the flow needs no checkpoint of its own.
 */
export class FlowWalk {
  private readonly passes = new Map<string, number>();

  constructor(
    private readonly job: JobDefinition,
    private readonly environment: Environment,
    private readonly storedTurns: Readonly<Record<string, Json>>,
  ) {}

  async run(): Promise<Outcome> {
    const ended = await this.walk(this.job.flow, { turns: new Map(), failed: [] }, false);
    const cameToStep = allSteps(this.job.flow).some(({ name }) => this.passes.has(name));
    return ended.exitCode === 'COMPLETED' && !cameToStep ? { ...ended, exitCode: 'NOOP' } : ended;
  }

  private async walk(flow: Flow, trail: PendingFlowState, insideLoop: boolean): Promise<Outcome> {
    let result = outcome('COMPLETED');
    for (let name = flow[0]?.name ?? null; name !== null;) {
      const node = flow.find((each) => each.name === name)!;
      const pass = (this.passes.get(name) ?? 0) + 1;
      this.passes.set(name, pass);
      const limit = this.job.loopLimit ?? DEFAULT_LOOP_LIMIT;
      if (pass > limit) return outcome('FAILED', `A loop came to "${name}" more than ${limit} times, the loopLimit.`);

      const visit = { node, pass, trail, inLoop: insideLoop || reachableFrom(node, flow).has(name) };
      const visited = await this.visit(visit, result);
      if ('halt' in visited) return visited.halt;
      result = visited;
      if (result.status === 'STOPPED') return result;

      const target = chooseTarget(node, result.exitCode);
      if (target?.kind === 'end') return endWith(target.status, target.exitCode, name, result);
      if (target?.kind === 'stop' && (await this.stopsAt(visit))) {
        return outcome('STOPPED', `Stopped after "${name}". A restart goes on at "${target.restartAt}".`);
      }
      if (target) name = target.kind === 'node' ? target.name : target.restartAt;
      else if (node.work.kind === 'decider') {
        return outcome('FAILED', `"${name}" decided "${result.exitCode}", for which it has no transition.`);
      } else if (result.status === 'FAILED') return result;
      else name = node.next;
    }
    return result;
  }

  /** `halt` is an end that no transition may lead away from. */
  private visit(visit: Visit, previous: Outcome): Promise<Outcome | { halt: Outcome }> {
    const { work } = visit.node;
    if (work.kind === 'step') return this.step(work.step, visit);
    if (work.kind === 'decider') return this.decide(work, visit, previous);
    return this.branches(work.flows, visit);
  }

  private async step(step: StepDefinition, { pass, trail }: Visit): Promise<Outcome | { halt: Outcome }> {
    const { environment } = this;
    const { store, run } = environment;
    let record = await store.findStep(step.name, pass);
    const isOwn = record?.executionId === run.executionId;
    const isDone = record?.status === 'ABANDONED' || (record?.status === 'COMPLETED' && !step.allowStartIfComplete);

    if (!record || !(isOwn || isDone)) {
      if (run.signal.aborted) return { halt: endOf(run.signal.reason, environment, 'The flow was interrupted') };
      if (step.startLimit !== undefined && (await store.countStarts(step.name)) >= step.startLimit) {
        return { halt: outcome('FAILED', `"${step.name}" has been started ${step.startLimit} times, its startLimit.`) };
      }
      const lineage = record && record.status !== 'COMPLETED' ? record : { name: step.name, pass };
      record = { ...newStepRecord(environment, lineage), status: 'STARTED' };
      await this.settle(trail, [record]);
    } else if (trail.turns.size > 0 || trail.failed.length > 0) await this.settle(trail, []);

    if (!hasEnded(record.status)) record = await runStep(this.job, step, record, environment);
    if (record.status === 'FAILED') trail.failed.push(record);
    return outcomeOf(record);
  }

  /** A restart asks a decider again, except in a loop, where its earlier answers lead back to the unfinished pass. */
  private async decide(work: Extract<FlowWork, { kind: 'decider' }>, visit: Visit, previous: Outcome) {
    const { store, run } = this.environment;
    const key = `${visit.node.name}#${visit.pass}`;
    const stored = this.storedTurns[key] as Turn | undefined;
    let exitCode = stored && (visit.inLoop || stored.executionId === run.executionId) ? stored.exitCode : undefined;
    if (exitCode === undefined) {
      const jobContext = await store.loadContext('job');
      try {
        exitCode = await work.decide({ ...run, jobContext }, previous);
      } catch (error) {
        return { halt: endOf(error, this.environment, `Decider ${visit.node.name} failed`) };
      }
      visit.trail.turns.set(key, { executionId: run.executionId, exitCode });
    }
    return outcome('COMPLETED', previous.exitDescription, exitCode);
  }

  private async branches(flows: readonly Flow[], { trail, inLoop }: Visit): Promise<Outcome> {
    if (flows.length === 1) return this.walk(flows[0]!, trail, inLoop);
    await this.settle(trail, []);
    const trails = flows.map((): PendingFlowState => ({ turns: new Map(), failed: [] }));
    const results = await settleAll(flows.map((flow, index) => this.walk(flow, trails[index]!, inLoop)));
    for (const branch of trails) {
      branch.turns.forEach((turn, key) => trail.turns.set(key, turn));
      trail.failed.push(...branch.failed);
    }
    return worstOutcome(results);
  }

  /** A stop-and-restart stops the execution that first comes to it, and lets later ones through. */
  private async stopsAt({ node, pass, trail }: Visit): Promise<boolean> {
    const { executionId } = this.environment.run;
    const key = `${node.name}#${pass}#stop`;
    const stored = this.storedTurns[key] as Turn | undefined;
    if (stored) return stored.executionId === executionId;
    trail.turns.set(key, { executionId, exitCode: 'STOPPED' });
    await this.settle(trail, []);
    return true;
  }

  private async settle(trail: PendingFlowState, created: StepRecord[]): Promise<void> {
    const abandoned = trail.failed.splice(0).map((record) => updated(record, { status: 'ABANDONED' }));
    const flow = new Map([...trail.turns].map(([key, turn]) => [key, JSON.stringify(turn)]));
    trail.turns.clear();
    await save(this.environment.store, { steps: [...abandoned, ...created], contexts: { flow } });
  }
}

interface Visit {
  readonly node: FlowNode;
  readonly pass: number;
  readonly trail: PendingFlowState;
  readonly inLoop: boolean;
}

function endWith(status: 'COMPLETED' | 'FAILED', exitCode: string | undefined, after: string, last: Outcome): Outcome {
  if (status === 'COMPLETED') return outcome(status, '', exitCode);
  return outcome(status, last.exitDescription || `The flow fails when "${after}" ends as ${last.exitCode}.`, exitCode);
}
