import { type EntityManager, In } from 'typeorm';
import { type BatchStatus, hasEnded } from '../core/status.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { slices } from './rows.js';

type Attempt = Pick<JobExecutionEntity, 'id' | 'instanceId' | 'attempt' | 'status' | 'stopRequested'>;

/** The status as users see it. `STOPPING` is never stored: it is an unended run with a stop request. */
export function shownStatusOf({ status, stopRequested }: Attempt): BatchStatus {
  return stopRequested && !hasEnded(status) ? 'STOPPING' : status;
}

/** For each of the executions that has been restarted, the id of the one that took over. */
export async function findRestartIds(manager: EntityManager, rows: readonly Attempt[]): Promise<Map<string, string>> {
  const restartable = rows.filter(({ status }) => status === 'FAILED' || status === 'STOPPED');
  const attempts = await findAttemptsOfInstances(manager, restartable);
  const restartIds = new Map<string, string>();
  for (const { id, instanceId, attempt } of restartable) {
    const restart = attempts.find((other) => other.instanceId === instanceId && other.attempt === attempt + 1);
    if (restart) {
      restartIds.set(id, restart.id);
    }
  }
  return restartIds;
}

/** For each of the executions that still exists, the status of the latest execution of its instance. */
export async function findLatestStatuses(
  manager: EntityManager,
  executionIds: readonly string[],
): Promise<Map<string, BatchStatus>> {
  const statuses = new Map<string, BatchStatus>();
  for (const ids of slices(executionIds)) {
    const rows = await manager.find(JobExecutionEntity, {
      select: { id: true, instanceId: true },
      where: { id: In(ids) },
    });
    const attempts = await findAttemptsOfInstances(manager, rows);
    for (const { id, instanceId } of rows) {
      const latest = attempts.findLast((attempt) => attempt.instanceId === instanceId);
      if (latest) {
        statuses.set(id, shownStatusOf(latest));
      }
    }
  }
  return statuses;
}

/** The executions of these rows' instances, oldest first. */
async function findAttemptsOfInstances(manager: EntityManager, rows: readonly Attempt[]): Promise<Attempt[]> {
  if (rows.length === 0) {
    return [];
  }
  return manager.find(JobExecutionEntity, {
    select: { id: true, instanceId: true, attempt: true, status: true, stopRequested: true },
    where: { instanceId: In(rows.map(({ instanceId }) => instanceId)) },
    order: { attempt: 'ASC' },
  });
}
