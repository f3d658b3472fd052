import { Injectable } from '@nestjs/common';
import { toCheckJob } from '../../core/check/check-job.js';
import type { JobDefinition } from '../../core/definition.js';
import { FatalError } from '../../core/errors.js';
import { toCorrectionJob } from '../../core/follow-ups/correction-job.js';
import { type ReplayedLoad, toUndoJob } from '../../core/follow-ups/undo-job.js';
import type { JobListener } from '../../core/listeners.js';
import { Database } from '../../database/database.js';
import { ContextEntity } from '../../repository/entities/context.entity.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { StepExecutionEntity } from '../../repository/entities/step-execution.entity.js';
import { findFamily, launchInstanceOf } from '../../repository/follow-ups.js';
import { reviveParameters } from '../../schema/parameters/parameters.js';
import { FileStore } from '../../storage/file-store.js';
import { fetchRunFiles } from '../run/run-files.js';
import { findRedirectingNames } from './correction-input.js';
import { CorrectionLedger } from './correction-ledger.js';

/** Turns a job as it is declared into the one that a check, a correction or an undo runs. */
@Injectable()
export class PurposeJobs {
  constructor(
    private readonly database: Database,
    private readonly fileStore: FileStore,
  ) {}

  async jobFor(job: JobDefinition, execution: JobExecutionEntity): Promise<JobDefinition> {
    const { purpose } = execution;
    if (purpose === null) {
      return job;
    }
    if (purpose === 'check') {
      return toCheckJob(job);
    }
    if (purpose === 'correction' && job.correctable) {
      return toCorrectionJob(job, (run) => new CorrectionLedger(this.database, execution, run));
    }
    if (purpose === 'undo' && job.undo) {
      const { replay, findsTargets } = job.undo;
      const undoJob = toUndoJob(job, job.undo, replay ? await this.findLoads(job, execution, replay.step) : []);
      return findsTargets ? undoJob : { ...undoJob, listeners: await this.warningsOfRedirection(execution) };
    }
    throw new FatalError(`The job ${job.name} has changed since this ${purpose} began, and no longer declares one.`);
  }

  /** A job's own undo steps get only the launch's last parameters, and only the job knows which of them name a target. */
  private async warningsOfRedirection(undo: JobExecutionEntity): Promise<JobListener[]> {
    const { attempts } = await this.database.use((manager) => findFamily(manager, launchInstanceOf(undo)));
    return findRedirectingNames(attempts).map((name) => ({
      beforeStep: (run) =>
        run.warn(
          `A restart of the launch changed "${name}", and the undo got only its last value. What was written under an earlier one may be left.`,
        ),
    }));
  }

  /** The launch and those of its corrections in which the step has read something, the latest first. */
  private async findLoads(job: JobDefinition, undo: JobExecutionEntity, name: string): Promise<ReplayedLoad[]> {
    const { launch, corrections } = await this.database.use((manager) => findFamily(manager, launchInstanceOf(undo)));
    const loads: ReplayedLoad[] = [];
    for (const [index, load] of [launch!, ...corrections].entries()) {
      const where = { instanceId: load.instanceId, name };
      const [step] = await this.database.use((manager) =>
        manager.find(StepExecutionEntity, { where, order: { attempt: 'DESC' }, take: 1 }),
      );
      const entryCount = step?.checkpoint.position ?? 0;
      const stepName = index === 0 ? 'undo' : `undo correction ${index}`;
      if (entryCount > 0) {
        loads.unshift({ stepName, entryCount, inputs: () => this.inputsOf(job, load) });
      }
    }
    return loads;
  }

  private async inputsOf(job: JobDefinition, load: JobExecutionEntity) {
    const where = { instanceId: load.instanceId, scope: 'job' } as const;
    const context = await this.database.use((manager) => manager.findBy(ContextEntity, where));
    return {
      parameters: reviveParameters(job.parameters, load.parameters),
      files: await fetchRunFiles(this.fileStore, job, load),
      jobContext: Object.fromEntries(context.map(({ name, value }) => [name, JSON.parse(value) as unknown])),
    };
  }
}
