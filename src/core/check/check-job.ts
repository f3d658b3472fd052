import type { ChunkBody, JobDefinition, StepDefinition } from '../definition.js';
import { RecordError } from '../errors.js';
import { resolveSetting } from '../faults.js';
import { mapSteps } from '../flow/graph.js';
import type { StepListener } from '../listeners.js';
import type { StepRun } from '../run.js';
import { toWriter } from '../writers/composite-writers.js';
import { checkWriterOf, warnOfUnchecked } from './check-writers.js';

/**
 * The hooks that a check calls, because reading, processing or the flow may depend on them. The others announce that
 * something has been written, skipped or finished, which a check must not claim.
 */
const HOOKS_OF_A_CHECK = [
  'beforeJob',
  'beforeStep',
  'afterStep',
  'beforeChunk',
  'beforeRead',
  'afterRead',
  'beforeProcess',
  'afterProcess',
  'beforeWrite',
] as const;

/** Turns a job into its check: the same flow, readers and processors, with no skip limit and nothing that writes. */
export function toCheckJob(job: JobDefinition): JobDefinition {
  const harmlessTasklets = typeof job.checkable === 'object' ? job.checkable.tasklets : [];
  // A listener that is registered twice is called once, so it must have only one copy.
  const copies = new Map<object, object>();
  const checkListenerOf = (listener: object) => {
    const copy = copies.get(listener) ?? toCheckListener(listener);
    copies.set(listener, copy);
    return copy;
  };
  const toCheckStep = (step: StepDefinition): StepDefinition => {
    const { name, body } = step;
    const listeners = step.listeners.map(checkListenerOf);
    if (body.kind === 'chunk') {
      return { ...step, body: toCheckBody(body), listeners: [...listeners, skipLimitWatcher(body)] };
    }
    if (body.kind === 'tasklet' && harmlessTasklets.includes(name)) {
      return { ...step, listeners };
    }
    const tasklet = (run: StepRun) => warnOfUnchecked(run, `the step ${name}, which was left out`);
    return { ...step, body: { kind: 'tasklet', tasklet }, partitioning: undefined, listeners: [] };
  };
  return { ...job, flow: mapSteps(job.flow, toCheckStep), listeners: job.listeners.map(checkListenerOf) };
}

function toCheckBody(body: ChunkBody): ChunkBody {
  const rules = [...body.skip, { on: [RecordError] }];
  return {
    ...body,
    writer: async (run) => checkWriterOf(toWriter(await body.writer(run))),
    rejectRoutes: [],
    skip: rules.map((rule) => ({ ...rule, limit: Infinity })),
  };
}

/** Warns when a check has met more bad records than the launch would be allowed to skip. */
function skipLimitWatcher({ skip }: ChunkBody): StepListener {
  return {
    afterStep({ readSkipCount, processSkipCount, writeSkipCount }, run) {
      const count = readSkipCount + processSkipCount + writeSkipCount;
      const limit = Math.max(0, ...skip.map((rule) => resolveSetting(rule.limit, run)));
      if (count > limit) {
        run.warn(`A launch would fail: ${run.stepName} has a skip limit of ${limit}, and would need ${count}.`);
      }
    },
  };
}

/** Copies a listener with only the hooks that a check calls. */
function toCheckListener(listener: object): object {
  const methods = listener as Partial<Record<string, (...args: unknown[]) => unknown>>;
  return Object.fromEntries(HOOKS_OF_A_CHECK.map((name) => [name, methods[name]?.bind(listener)]));
}
