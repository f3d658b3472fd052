import type { JobListener } from '../core/listeners.js';
import type { JobRun, StepRun } from '../core/run.js';

/** What a test wants to happen to one execution, and how far that execution has come. */
export interface ExecutionScript {
  /** The values to put into the job context. They are removed here once that is done. */
  jobContext?: object;
  readonly crashAfterChunks: readonly number[];
  committedChunks: number;
}

/** The listener that carries out each execution's script: it fills the job context and causes the crashes. */
export class ScriptListener implements JobListener {
  crash?: (executionId: string) => Promise<never>;
  private readonly scriptsByExecution = new Map<string, ExecutionScript>();
  private pendingLaunches: Promise<unknown> = Promise.resolve();

  /** Registers the script of a launch. A run can begin before its launch has returned the id, so `beforeJob` waits for that. */
  add(script: ExecutionScript, launch: Promise<{ id: string }>): void {
    const registered = launch.then(({ id }) => this.scriptsByExecution.set(id, script));
    this.pendingLaunches = Promise.allSettled([this.pendingLaunches, registered]);
  }

  async beforeJob({ executionId, jobContext }: JobRun): Promise<void> {
    await this.pendingLaunches;
    const script = this.scriptsByExecution.get(executionId);
    if (!script) {
      return;
    }
    Object.assign(jobContext, script.jobContext);
    script.jobContext = undefined;
  }

  async afterChunk(_: unknown, { executionId }: StepRun): Promise<void> {
    const script = this.scriptsByExecution.get(executionId);
    if (!script) {
      return;
    }
    script.committedChunks++;
    if (script.crashAfterChunks.includes(script.committedChunks)) {
      await this.crash?.(executionId);
    }
  }
}
