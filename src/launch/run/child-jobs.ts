import { Injectable } from '@nestjs/common';
import type { ChildLaunch } from '../../core/environment.js';
import { Interruption } from '../../core/interruption.js';
import type { JobRun } from '../../core/run.js';
import { hasEnded, outcome, type Outcome } from '../../core/status.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import type { Actor } from '../access/actor.js';
import { receiveRequest } from '../requests/job-launcher.js';
import { JobOperator } from '../operator/job-operator.js';
import { Launches, requestKeyOf } from '../requests/launches.js';
import { BatchRequestError } from '../requests/request-error.js';
import { RunEvents } from '../run-events.js';

type ParentRun = Pick<JobRun, 'files' | 'signal'>;

/** Runs jobs as steps of other jobs. Idempotency keys find the same child again after a crash or a restart. */
@Injectable()
export class ChildJobs {
  constructor(
    private readonly launches: Launches,
    private readonly executions: ExecutionRepository,
    private readonly operator: JobOperator,
    private readonly events: RunEvents,
  ) {}

  /** Launches or resumes the child, and waits for its end. A stop of the parent is passed on to the child. */
  async run(child: ChildLaunch, parent: JobExecutionEntity, run: ParentRun): Promise<Outcome> {
    const { id } = await this.launchOrResume(child, parent, run);
    this.events.emit('childAwaited', id);
    let execution = await this.operator.wait(id, { signal: run.signal });
    if (!hasEnded(execution.status)) {
      const reason = run.signal.reason as Interruption | undefined;
      if (reason?.kind !== 'stop') {
        throw reason ?? new Interruption('shutdown');
      }
      await this.operator.stop(id).catch((error: unknown) => {
        // The child may have ended in the meantime.
        if (!(error instanceof BatchRequestError)) {
          throw error;
        }
      });
      execution = await this.operator.wait(id);
      if (!hasEnded(execution.status)) {
        throw new Interruption('shutdown');
      }
    }
    const { status, exitCode, exitDescription } = execution;
    const description = exitDescription && `${child.jobName}, execution ${id}: ${exitDescription}`;
    const stepStatus = status === 'COMPLETED' || status === 'STOPPED' ? status : 'FAILED';
    return outcome(stepStatus, description, exitCode);
  }

  private async launchOrResume({ jobName, parameters, key }: ChildLaunch, parent: JobExecutionEntity, run: ParentRun) {
    const actor: Actor = { kind: 'parent-job', launchedBy: parent.launchedBy, instanceId: parent.instanceId };
    const first = await this.executions.findByRequestKey(requestKeyOf(parent.launchedBy, key));
    if (!first) {
      return this.launches.launch({
        jobName,
        idempotencyKey: key,
        actor,
        receive: (upload, job) => {
          const sharedFiles = Object.entries(run.files).filter(([field]) => job.files?.[field]);
          return receiveRequest(upload, { parameters, files: Object.fromEntries(sharedFiles) });
        },
      });
    }
    const latest = (await this.executions.latestOfInstance(first.instanceId)) ?? first;
    // A child that was created after this execution of the parent gives the step's result. An older one is restarted.
    const isFromEarlierAttempt = parent.attempt > 1 && latest.createdAt <= parent.createdAt;
    const isRestartable = latest.status === 'FAILED' || latest.status === 'STOPPED';
    return isFromEarlierAttempt && isRestartable ? this.launches.restart(latest, parameters, actor) : latest;
  }
}
