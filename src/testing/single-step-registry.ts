import { allSteps } from '../core/flow/graph.js';
import { JobRegistry, type RegisteredJob } from '../launch/registry/job-registry.js';
import { BatchRequestError } from '../launch/requests/request-error.js';

/** A registry that can also hold jobs made of one step of another job, named `job:step`. */
export class SingleStepRegistry extends JobRegistry {
  private readonly singleStepJobs = new Map<string, RegisteredJob>();

  override all(): RegisteredJob[] {
    return [...super.all(), ...this.singleStepJobs.values()];
  }

  override find(name: string): RegisteredJob | undefined {
    return this.singleStepJobs.get(name) ?? super.find(name);
  }

  /** Registers a job of one step, and returns its name. It takes the same parameters and files, but its listeners are left out. */
  registerSingleStepJob(jobName: string, stepName: string): string {
    const job = this.get(jobName);
    const steps = allSteps(job.flow);
    const step = steps.find(({ name }) => name === stepName);
    if (!step) {
      const names = steps.map(({ name }) => name).join(', ');
      throw new BatchRequestError('not-found', `${jobName} has no step "${stepName}". There are: ${names}.`);
    }
    const name = `${jobName}:${stepName}`;
    const flow = [{ name: stepName, work: { kind: 'step', step }, transitions: [], next: null }] as const;
    this.singleStepJobs.set(name, { ...job, name, flow, listeners: [], identifying: [], migrations: [] });
    return name;
  }
}
