import { ConsoleLogger } from '@nestjs/common';
import { currentRun } from '../launch/run/run-context.js';
import { escapeForLog } from '../logging/safe-logger.js';

/** Nest's console logger, with the job, execution id and step on each line that is written inside a run. */
export class BatchLogger extends ConsoleLogger {
  protected override formatContext(context: string): string {
    const run = currentRun();
    const runLabel = run && [run.jobName, run.executionId, run.step].filter(Boolean).join(' ');
    return super.formatContext(context) + (runLabel ? `[${escapeForLog(runLabel)}] ` : '');
  }

  protected override getJsonLogObject(
    ...line: Parameters<ConsoleLogger['getJsonLogObject']>
  ): ReturnType<ConsoleLogger['getJsonLogObject']> {
    return { ...super.getJsonLogObject(...line), ...currentRun() };
  }
}
