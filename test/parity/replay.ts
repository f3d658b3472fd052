import { IsInt, IsString } from 'class-validator';
import { BatchRequestError, job } from '../../src/index.js';
import type { JobSpec, NodeSpec, Scenario } from './scenario.js';
import { defineStep, recorder, World } from './steps.js';

class Parameters {
  @IsString() key: string = 'a';
  @IsString() note: string = 'none';
  @IsInt() run: number = 0;
}

/** A scenario as Chunkwise jobs, and the function that carries out its actions. */
export function prepare(scenario: Scenario, jobName: string) {
  const world = new World();
  const jobs = [];

  function addJob(name: string, spec: JobSpec) {
    const builder = job(name, {
      parameters: Parameters,
      identifying: ['key', 'run'],
      restartable: spec.restartable,
      incrementer: spec.incrementer ? (previous) => ({ run: (previous?.run ?? 0) + 1 }) : undefined,
    });
    builder.listener(...(spec.listeners ?? []).map((listener) => recorder(listener, world)));
    jobs.push(addNodes(builder, spec.flow));
    return name;
  }

  function addNodes(flow, nodes: NodeSpec[]) {
    for (const node of nodes) {
      const { name } = node;
      if (node.decide) flow.decide(name, () => world.nth(node.decide));
      else if (node.flow) flow.flow(name, (inner) => addNodes(inner, node.flow));
      else if (node.split) flow.split(name, ...node.split.map((branch) => (inner) => addNodes(inner, branch)));
      else if (node.job) flow.step(name, (step) => step.job(addJob(`${jobName}-${name}`, node.job)));
      else flow.step(name, (step) => defineStep(step, node, world));
      for (const [pattern, target] of Object.entries(node.on ?? {})) lead(flow.on(pattern), target);
    }
    return flow;
  }

  addJob(jobName, scenario);
  return { jobs, replay: (app) => replay(app, scenario, jobName, world) };
}

function lead(transition, target: string) {
  const [, word, rest] = /^(\S+)(?: (.*))?$/.exec(target);
  if (word === '@end') transition.end(rest);
  else if (word === '@fail') transition.fail();
  else if (word === '@stop') transition.stopAndRestart(rest);
  else transition.to(target);
}

async function replay(app, scenario: Scenario, jobName: string, world: World) {
  const rowsBefore = (await app.rows({})).length;
  const instances = new Set();
  const outcomes = [];
  let last;
  world.stop = (id) => app.operator.stop(id);
  for (const action of scenario.actions ?? ['launch']) {
    const [verb, key = 'a', note = 'none'] = action.split(' ');
    Object.assign(world, { action: world.action + 1, events: [], processed: [] });
    try {
      if (verb === 'restart') last = await app.restart(last.id);
      else if (verb === 'abandon') last = await app.operator.abandon(last.id);
      else last = await app.run(jobName, { parameters: verb === 'next' ? {} : { key, note } });
    } catch (error) {
      if (!(error instanceof BatchRequestError && error.reason === 'conflict')) throw error;
      outcomes.push({ refused: true });
      continue;
    }
    const written = {};
    for (const { step, amount } of (await app.rows({})).slice(rowsBefore)) (written[step] ??= []).push(amount);
    const steps = last.steps.map(describeStep);
    outcomes.push({
      instance: [...instances.add(last.instanceId)].indexOf(last.instanceId) + 1,
      status: last.status,
      exitCode: last.exitCode,
      steps: scenario.parallel ? steps.sort((a, b) => (a.name < b.name ? -1 : 1)) : steps,
      written,
      ...(scenario.countProcessing && { processed: world.processed }),
      ...(world.events.length > 0 && { events: world.events }),
    });
  }
  return outcomes;
}

function describeStep(step) {
  const { name, status, exitCode } = step;
  const counters = Object.entries(step).filter(([key, count]) => key.endsWith('Count') && count !== 0);
  return { name, status, exitCode, ...Object.fromEntries(counters.map(([key, count]) => [key.slice(0, -5), count])) };
}
