import { allSteps } from '../core/flow/graph.js';
import { JobRegistry, type RegisteredJob } from '../launch/registry/job-registry.js';
import { BatchRequestError } from '../launch/requests/request-error.js';

/** Also knows jobs that consist of one step of another, named `job:step`. */
export class SingleStepRegistry extends JobRegistry {
  private readonly derived = new Map<string, RegisteredJob>();

  override all(): RegisteredJob[] {
    return [...super.all(), ...this.derived.values()];
  }

  override find(name: string): RegisteredJob | undefined {
    return this.derived.get(name) ?? super.find(name);
  }

  /** Returns the name to launch. The job takes the same parameters and files, but its listeners are left out. */
  derive(jobName: string, stepName: string): string {
    const job = this.get(jobName);
    const steps = allSteps(job.flow);
    const step = steps.find(({ name }) => name === stepName);
    if (!step) {
      const names = steps.map(({ name }) => name).join(', ');
      throw new BatchRequestError('not-found', `${jobName} has no step "${stepName}". There are: ${names}.`);
    }
    const name = `${jobName}:${stepName}`;
    const flow = [{ name: stepName, work: { kind: 'step', step }, transitions: [], next: null }] as const;
    this.derived.set(name, { ...job, name, flow, listeners: [], identifying: [], migrations: [] });
    return name;
  }
}
