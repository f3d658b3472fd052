import type { JobDefinition, StepDefinition } from '../definition.js';
import { allSteps, mapSteps } from '../flow/graph.js';
import type { StepRun } from '../run.js';
import type { RecordLedger } from './record-ledger.js';

/**
 * Turns a job into its correction: the same flow, in which only the declared steps do anything. Any other might empty a
 * table or send a file a second time.
 */
export function toCorrectionJob(job: JobDefinition, createLedger: (run: StepRun) => RecordLedger): JobDefinition {
  const ledgersByRun = new WeakMap<StepRun, RecordLedger>();
  const ledger = (run: StepRun) => {
    const ledgerOfRun = ledgersByRun.get(run) ?? createLedger(run);
    ledgersByRun.set(run, ledgerOfRun);
    return ledgerOfRun;
  };
  const names = correctionStepsOf(job);
  const toCorrectionStep = (step: StepDefinition): StepDefinition => {
    const { name, body } = step;
    if (!names.includes(name)) {
      return { ...step, body: { kind: 'tasklet', tasklet: () => {} }, partitioning: undefined, listeners: [] };
    }
    return body.kind === 'chunk' ? { ...step, body: { ...body, ledger } } : step;
  };
  return { ...job, flow: mapSteps(job.flow, toCorrectionStep) };
}

/** Returns a sentence for each thing that is wrong with a job's `correctable`. */
export function findCorrectionProblems(job: Pick<JobDefinition, 'correctable' | 'files' | 'flow'>): string[] {
  const { correctable, files = {}, flow } = job;
  if (!correctable) {
    return [];
  }
  const names = allSteps(flow).map(({ name }) => name);
  if (Object.keys(files).length !== 1) {
    return ['To be correctable, it must take one kind of file.'];
  }
  if (correctable === true && names.length > 1) {
    return ['It has several steps, so correctable must name those that a correction runs: { steps: […] }.'];
  }
  const unknownNames = correctionStepsOf(job).filter((name) => !names.includes(name));
  return unknownNames.map((name) => `correctable names "${name}", which is no step.`);
}

function correctionStepsOf({ correctable, flow }: Pick<JobDefinition, 'correctable' | 'flow'>): readonly string[] {
  return typeof correctable === 'object' ? correctable.steps : allSteps(flow).map(({ name }) => name);
}
