import { Injectable } from '@nestjs/common';
import type { ChildLaunch } from '../../core/environment.js';
import { FatalError } from '../../core/errors.js';
import { Interruption } from '../../core/interruption.js';
import type { JobRun } from '../../core/run.js';
import { hasEnded, outcome, type Outcome } from '../../core/status.js';
import { failIfTimedOut } from '../../core/time-limit.js';
import { Database } from '../../database/database.js';
import { findChildLink, saveChildLink } from '../../repository/child-links.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { ExecutionRepository, type TransactionHook } from '../../repository/execution-repository.js';
import type { Execution } from '../../repository/execution-types.js';
import type { Actor } from '../access/actor.js';
import { receiveRequest } from '../requests/job-launcher.js';
import { JobOperator } from '../operator/job-operator.js';
import { Launches } from '../requests/launches.js';
import { RunEvents } from '../run-events.js';
import { Stops } from './stops.js';

type ParentRun = Pick<JobRun, 'files' | 'signal'>;

/** Runs jobs as steps of other jobs. A stored link finds the same child again after a crash or a restart. */
@Injectable()
export class ChildJobs {
  constructor(
    private readonly launches: Launches,
    private readonly executions: ExecutionRepository,
    private readonly database: Database,
    private readonly operator: JobOperator,
    private readonly stops: Stops,
    private readonly events: RunEvents,
  ) {}

  /** Launches or resumes the child, and waits for its end. A stop of the parent is passed on to the child. */
  async run(child: ChildLaunch, parent: JobExecutionEntity, run: ParentRun): Promise<Outcome> {
    const execution = await this.launchOrResume(child, parent, run);
    const { id, status, exitCode, exitDescription } = await this.waitForEnd(execution, run.signal);
    const description = exitDescription && `${child.jobName}, execution ${id}: ${exitDescription}`;
    const stepStatus = status === 'COMPLETED' || status === 'STOPPED' ? status : 'FAILED';
    const result = outcome(stepStatus, description, exitCode);
    return status === 'COMPLETED' ? result : failIfTimedOut(result, run.signal);
  }

  private async launchOrResume(child: ChildLaunch, parent: JobExecutionEntity, run: ParentRun) {
    const link = await this.database.use((manager) => findChildLink(manager, child.key));
    if (!link) {
      run.signal.throwIfAborted();
      return this.launch(child, parent, run);
    }
    const latest = await this.executions.latestOfInstance(link.childInstanceId);
    if (!latest) {
      throw new FatalError(`The instance of ${child.jobName} that this step launched has been deleted.`);
    }
    // What this attempt of the parent has launched or restarted gives the step's result, even if that is a failure.
    if (link.attempt === parent.attempt) {
      return latest;
    }
    // The stop of an earlier attempt may still be on its way, and must not stop this one.
    const { status } = latest.stopRequested ? await this.waitForEnd(latest, run.signal) : latest;
    if (status !== 'FAILED' && status !== 'STOPPED') {
      return latest;
    }
    run.signal.throwIfAborted();
    return this.launches.restart(latest, child.parameters, actorOf(parent), linkHook(child, parent));
  }

  private async launch(child: ChildLaunch, parent: JobExecutionEntity, run: ParentRun): Promise<JobExecutionEntity> {
    const { jobName, parameters, key } = child;
    const hook = linkHook(child, parent);
    const execution = await this.launches.launch({
      jobName,
      // A stalled owner of the parent may be making this launch too.
      idempotencyKey: key,
      actor: actorOf(parent),
      transactionHook: hook,
      receive: (upload, job) => {
        const sharedFiles = Object.entries(run.files).filter(([field]) => job.files?.[field]);
        return receiveRequest(upload, { parameters, files: Object.fromEntries(sharedFiles) });
      },
    });
    // During a rolling upgrade the key may find a child that an older process launched, and so has no link.
    await this.database.use(async (manager) => {
      if (!(await findChildLink(manager, key))) {
        await hook.write(manager, execution.id);
      }
    });
    return execution;
  }

  /** Waits for the child's end. After a stop it stops the child first, and after any other interruption it throws. */
  private async waitForEnd(child: JobExecutionEntity, signal: AbortSignal): Promise<Execution> {
    this.events.emit('childAwaited', child.id);
    const execution = await this.operator.wait(child.id, { signal });
    if (hasEnded(execution.status)) {
      return execution;
    }
    const reason = signal.reason as Interruption | undefined;
    if (reason?.kind !== 'stop') {
      throw reason ?? new Interruption('shutdown');
    }
    await this.stops.request(child);
    const stopped = await this.operator.wait(child.id);
    if (!hasEnded(stopped.status)) {
      throw new Interruption('shutdown');
    }
    return stopped;
  }
}

function actorOf({ launchedBy, launchContext, launchedAsAdmin, instanceId }: JobExecutionEntity): Actor {
  return { kind: 'parent-job', launchedBy, launchContext, isAdmin: launchedAsAdmin ?? false, instanceId };
}

/** Stores the link in the transaction that creates the child's execution. */
function linkHook({ key }: ChildLaunch, { instanceId, attempt }: JobExecutionEntity): TransactionHook {
  return {
    write: (manager, executionId) => saveChildLink(manager, { streamKey: key, instanceId, attempt }, executionId),
  };
}
