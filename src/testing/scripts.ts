import type { JobListener } from '../core/listeners.js';
import type { JobRun, StepRun } from '../core/run.js';

/** What a test wants to happen to one execution, and how far that has come. */
export interface Script {
  jobContext?: object;
  readonly crashAfter: readonly number[];
  chunks: number;
}

/** The listener that plays each execution's script. */
export class Scripts implements JobListener {
  readonly byExecution = new Map<string, Script>();
  crash?: (executionId: string) => Promise<never>;
  private launching: Promise<unknown> = Promise.resolve();

  /** A run can begin before its launch has answered with the id, so the hooks wait for that. */
  add(script: Script, launch: Promise<{ id: string }>): void {
    const added = launch.then(({ id }) => this.byExecution.set(id, script));
    this.launching = Promise.allSettled([this.launching, added]);
  }

  async beforeJob({ executionId, jobContext }: JobRun): Promise<void> {
    await this.launching;
    const script = this.byExecution.get(executionId);
    if (!script) return;
    Object.assign(jobContext, script.jobContext);
    script.jobContext = undefined;
  }

  async afterChunk(_: unknown, { executionId }: StepRun): Promise<void> {
    const script = this.byExecution.get(executionId);
    if (script?.crashAfter.includes(++script.chunks)) await this.crash?.(executionId);
  }
}
