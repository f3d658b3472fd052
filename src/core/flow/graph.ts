import type { Flow, FlowNode, StepDefinition } from '../definition.js';

/** Every node of a flow and of the flows inside it, in the order written. */
export function allNodes(flow: Flow): FlowNode[] {
  return flow.flatMap((node) => [node, ...(node.work.kind === 'flows' ? node.work.flows.flatMap(allNodes) : [])]);
}

export function allSteps(flow: Flow): StepDefinition[] {
  return allNodes(flow).flatMap(({ work }) => (work.kind === 'step' ? [work.step] : []));
}

/** The names that a node can lead to, with null for the end of its flow. */
function exitsOf({ work, transitions, next }: FlowNode): (string | null)[] {
  const chosen = transitions.map(({ target }) =>
    target.kind === 'node' ? target.name : target.kind === 'stop' ? target.restartAt : null,
  );
  const fallsThrough = work.kind !== 'decider' && !transitions.some(({ pattern }) => pattern === '*');
  return fallsThrough ? [...chosen, next] : chosen;
}

/** Everything that can come after a node. */
export function reachableFrom(node: FlowNode, flow: Flow): Set<string | null> {
  const reached = new Set(exitsOf(node));
  for (const name of reached) {
    const next = flow.find((each) => each.name === name);
    if (next) for (const exit of exitsOf(next)) reached.add(exit);
  }
  return reached;
}

/** What is wrong with a job's flow, as sentences. */
export function findFlowProblems(flow: Flow): string[] {
  const names = allNodes(flow).map(({ name }) => name);
  const repeated = new Set(names.filter((name, index) => names.indexOf(name) !== index));
  if (repeated.size > 0) return [...repeated].map((name) => `The name "${name}" is used more than once.`);
  const inner = allNodes(flow).flatMap(({ work }) => (work.kind === 'flows' ? work.flows : []));
  return [flow, ...inner].flatMap(findDeadEnds);
}

function findDeadEnds(flow: Flow): string[] {
  const [first] = flow;
  if (!first) return ['A flow has no steps.'];
  const reached = reachableFrom(first, flow);
  return flow.flatMap((node) => {
    const { name, transitions } = node;
    const patterns = transitions.map(({ pattern }) => pattern);
    const twice = patterns.find((pattern, index) => patterns.indexOf(pattern) !== index);
    const unknown = exitsOf(node).find((exit) => exit !== null && !flow.some((each) => each.name === exit));
    if (twice !== undefined) return `"${name}" has two transitions on "${twice}".`;
    if (unknown) return `"${name}" leads to "${unknown}", which is not in the same flow.`;
    if (node !== first && !reached.has(name)) return `Nothing leads to "${name}".`;
    return reachableFrom(node, flow).has(null) ? [] : `"${name}" is a dead end: no way leads from it to an end.`;
  });
}
