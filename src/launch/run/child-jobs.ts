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

  async run(child: ChildLaunch, parent: JobExecutionEntity, run: ParentRun): Promise<Outcome> {
    const { id } = await this.begin(child, parent, run);
    this.events.emit('childAwaited', id);
    let execution = await this.operator.wait(id, { signal: run.signal });
    if (!hasEnded(execution.status)) {
      const reason = run.signal.reason as Interruption | undefined;
      if (reason?.kind !== 'stop') throw reason ?? new Interruption('shutdown');
      await this.operator.stop(id).catch((error: unknown) => {
        if (!(error instanceof BatchRequestError)) throw error;
      });
      execution = await this.operator.wait(id);
      if (!hasEnded(execution.status)) throw new Interruption('shutdown');
    }
    const { status, exitCode, exitDescription } = execution;
    const description = exitDescription && `${child.jobName}, execution ${id}: ${exitDescription}`;
    return outcome(status === 'COMPLETED' || status === 'STOPPED' ? status : 'FAILED', description, exitCode);
  }

  private async begin({ jobName, parameters, key }: ChildLaunch, parent: JobExecutionEntity, run: ParentRun) {
    const actor: Actor = { kind: 'parent-job', launchedBy: parent.launchedBy, instanceId: parent.instanceId };
    const first = await this.executions.findByRequestKey(requestKeyOf(parent.launchedBy, key));
    if (!first) {
      return this.launches.launch({
        jobName,
        idempotencyKey: key,
        actor,
        receive: (upload, job) => {
          const shared = Object.entries(run.files).filter(([field]) => job.files?.[field]);
          return receiveRequest(upload, { parameters, files: Object.fromEntries(shared) });
        },
      });
    }
    const latest = (await this.executions.latestOfInstance(first.instanceId)) ?? first;
    // A child that ended after this execution of the parent was made is its result; an older one is to be restarted.
    const isEarlier = parent.attempt > 1 && latest.createdAt <= parent.createdAt;
    const canGoOn = latest.status === 'FAILED' || latest.status === 'STOPPED';
    return isEarlier && canGoOn ? this.launches.restart(latest, parameters, actor) : latest;
  }
}
