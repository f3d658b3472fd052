import type { Flow, FlowNode, FlowWork, StepDefinition, TransitionTarget } from '../definition.js';

/** Lists every node of a flow and of the flows inside it, in the order written. */
export function allNodes(flow: Flow): FlowNode[] {
  return flow.flatMap((node) => [node, ...innerFlowsOf(node).flatMap(allNodes)]);
}

/** Lists every step of a flow and of the flows inside it, in the order written. */
export function allSteps(flow: Flow): StepDefinition[] {
  return allNodes(flow).flatMap(({ work }) => (work.kind === 'step' ? [work.step] : []));
}

/** Copies a flow and the flows inside it, with each step replaced. */
export function mapSteps(flow: Flow, map: (step: StepDefinition) => StepDefinition): Flow {
  const mapWork = (work: FlowWork): FlowWork => {
    switch (work.kind) {
      case 'step':
        return { ...work, step: map(work.step) };
      case 'flows':
        return { ...work, flows: work.flows.map((inner) => mapSteps(inner, map)) };
      case 'decider':
        return work;
    }
  };
  return flow.map((node) => ({ ...node, work: mapWork(node.work) }));
}

function innerFlowsOf({ work }: FlowNode): readonly Flow[] {
  return work.kind === 'flows' ? work.flows : [];
}

/** Returns the names of the nodes that can directly follow a node. Null stands for the end of the flow. */
function successorsOf({ work, transitions, next }: FlowNode): (string | null)[] {
  const targets = transitions.map(({ target }) => nodeNameOf(target));
  const canFallThrough = work.kind !== 'decider' && !transitions.some(({ pattern }) => pattern === '*');
  return canFallThrough ? [...targets, next] : targets;
}

function nodeNameOf(target: TransitionTarget): string | null {
  switch (target.kind) {
    case 'node':
      return target.name;
    case 'stop':
      return target.restartAt;
    case 'end':
      return null;
  }
}

/** Returns the names of all nodes that can come after a node. Null stands for the end of the flow. */
export function reachableFrom(node: FlowNode, flow: Flow): Set<string | null> {
  const reachable = new Set(successorsOf(node));
  // The loop also visits the names that are added to the set while it runs.
  for (const name of reachable) {
    const reachedNode = flow.find((candidate) => candidate.name === name);
    if (!reachedNode) {
      continue;
    }
    for (const successor of successorsOf(reachedNode)) {
      reachable.add(successor);
    }
  }
  return reachable;
}

/** Validates a job's flow, and returns a sentence for each problem. */
export function findFlowProblems(flow: Flow): string[] {
  const nodes = allNodes(flow);
  const repeatedNames = new Set(findDuplicates(nodes.map(({ name }) => name)));
  if (repeatedNames.size > 0) {
    return [...repeatedNames].map((name) => `The name "${name}" is used more than once.`);
  }
  const innerFlows = nodes.flatMap(innerFlowsOf);
  return [flow, ...innerFlows].flatMap(findTransitionProblems);
}

/** Checks the transitions of one flow, without the flows inside it. It reports one problem for a node at most. */
function findTransitionProblems(flow: Flow): string[] {
  const [firstNode] = flow;
  if (!firstNode) {
    return ['A flow has no steps.'];
  }
  const reachableFromStart = reachableFrom(firstNode, flow);
  const isUnknownName = (name: string | null) => name !== null && !flow.some((node) => node.name === name);
  return flow.flatMap((node) => {
    const { name, transitions } = node;
    const [repeatedPattern] = findDuplicates(transitions.map(({ pattern }) => pattern));
    if (repeatedPattern !== undefined) {
      return `"${name}" has two transitions on "${repeatedPattern}".`;
    }
    const unknownName = successorsOf(node).find(isUnknownName);
    if (unknownName) {
      return `"${name}" leads to "${unknownName}", which is not in the same flow.`;
    }
    if (node !== firstNode && !reachableFromStart.has(name)) {
      return `Nothing leads to "${name}".`;
    }
    const canReachEnd = reachableFrom(node, flow).has(null);
    return canReachEnd ? [] : `"${name}" is a dead end: no way leads from it to an end.`;
  });
}

function findDuplicates(values: readonly string[]): string[] {
  return values.filter((value, index) => values.indexOf(value) !== index);
}
