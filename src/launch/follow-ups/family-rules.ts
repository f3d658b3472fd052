import type { JobDefinition } from '../../core/definition.js';
import { hasEnded } from '../../core/status.js';
import { InputEntity } from '../../repository/entities/input.entity.js';
import type { Purpose } from '../../repository/entities/job-execution.entity.js';
import { JobInstanceEntity } from '../../repository/entities/job-instance.entity.js';
import type { TransactionHook } from '../../repository/execution-repository.js';
import { findFamily, type LaunchFamily } from '../../repository/follow-ups.js';
import { updateRows } from '../../repository/rows.js';
import { reviveParameters } from '../../schema/parameters/parameters.js';
import { BatchRequestError } from '../requests/request-error.js';

const DELETED = 'The launch has been deleted.';

/** Why the job has no corrections or no undo for this launch, whatever state it is in. */
export function findLastingObstacle(job: JobDefinition, family: LaunchFamily, purpose: Purpose): string | undefined {
  if (!family.launch) {
    return DELETED;
  }
  if (family.launch.purpose === 'check') {
    return 'This is a check, which has written nothing. Launch it first.';
  }
  if (purpose === 'correction') {
    return job.correctable ? undefined : `The job ${job.name} takes no corrections: it does not declare correctable.`;
  }
  if (!job.undo) {
    return `The job ${job.name} cannot be undone: it declares no undo.`;
  }
  const { cannotUndo } = job.undo;
  const reasons = family.attempts.map(({ parameters }) => cannotUndo?.(reviveParameters(job.parameters, parameters)));
  return reasons.find((reason) => reason !== undefined);
}

/**
 * Why a member of the family cannot begin or go on now. They run one at a time, and nothing is loaded after an undo.
 * @param purpose The member's purpose: null for the launch itself.
 * @param isOwn Picks the member's own instance, which is no obstacle.
 */
export function findPresentObstacle(
  { launch, corrections, undos }: LaunchFamily,
  purpose: Purpose | null,
  isOwn: (execution: { id: string; instanceId: string }) => boolean = () => false,
): string | undefined {
  if (!launch) {
    return DELETED;
  }
  const undo = undos.findLast((each) => !isOwn(each) && (purpose !== 'undo' || each.status !== 'ABANDONED'));
  if (undo?.status === 'COMPLETED') {
    return `The launch has been undone, in execution ${undo.id}.`;
  }
  if (undo) {
    const advice = undo.status === 'FAILED' || undo.status === 'STOPPED' ? ' Restart that to finish it.' : '';
    return `An undo of the launch has begun, as execution ${undo.id}, which is ${undo.status}.${advice}`;
  }
  const running = [launch, ...corrections].find((each) => !isOwn(each) && !hasEnded(each.status));
  const what = running === launch ? 'The launch' : 'A correction of the launch';
  return running && `${what} is still running, as execution ${running.id}. Wait for its end, or stop it.`;
}

/**
 * Adds the test of `findPresentObstacle` to the transaction that stores a member of a family.
 * @param restartedInstanceId The member's instance, unless it is a new one.
 */
export function withFamilyCheck(
  hook: TransactionHook | undefined,
  launchInstanceId: string,
  purpose: Purpose | null,
  restartedInstanceId: string | undefined,
): TransactionHook {
  return {
    ...hook,
    async write(manager, executionId) {
      // This update changes nothing but locks the row, so that of two requests at once the second sees the first.
      const lockedRows = await updateRows(
        manager,
        JobInstanceEntity,
        { id: launchInstanceId },
        { id: launchInstanceId },
      );
      // Under REPEATABLE READ, a query would still show a launch that was deleted while this waited for the lock.
      if (lockedRows === 0) {
        throw new BatchRequestError('conflict', DELETED);
      }
      await hook?.write(manager, executionId);
      const family = await findFamily(manager, launchInstanceId);
      const isOwn = ({ id, instanceId }: { id: string; instanceId: string }) =>
        id === executionId || instanceId === restartedInstanceId;
      const obstacle = findPresentObstacle(family, purpose, isOwn);
      if (obstacle) {
        throw new BatchRequestError('conflict', obstacle);
      }
      // Loading the same file again is then no cause for a warning.
      if (purpose === 'undo') {
        await updateRows(manager, InputEntity, { instanceId: launchInstanceId }, { contentKey: null });
      }
    },
  };
}
