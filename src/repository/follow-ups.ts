import { type EntityManager, In } from 'typeorm';
import { JobExecutionEntity } from './entities/job-execution.entity.js';

const OLDEST_FIRST = { instanceId: 'ASC', attempt: 'ASC' } as const;

/** A launch with its corrections and undos. Each is given by the latest execution of its instance, oldest first. */
export interface LaunchFamily {
  /** Is absent once the launch has been deleted. */
  readonly launch: JobExecutionEntity | undefined;
  readonly corrections: readonly JobExecutionEntity[];
  readonly undos: readonly JobExecutionEntity[];
  /** Every execution of the launch's own instance. */
  readonly attempts: readonly JobExecutionEntity[];
}

/** The instance that an execution's rows belong to: that of the launch, for a correction or an undo. */
export function launchInstanceOf(row: Pick<JobExecutionEntity, 'instanceId' | 'subjectInstanceId'>): string {
  return row.subjectInstanceId ?? row.instanceId;
}

/** Loads the family of the launch that has this instance. */
export async function findFamily(manager: EntityManager, instanceId: string): Promise<LaunchFamily> {
  const attempts = await manager.find(JobExecutionEntity, { where: { instanceId }, order: OLDEST_FIRST });
  const latest = await findFollowUps(manager, [instanceId]);
  return {
    launch: attempts.at(-1),
    corrections: latest.filter(({ purpose }) => purpose === 'correction'),
    undos: latest.filter(({ purpose }) => purpose === 'undo'),
    attempts,
  };
}

/** The latest execution of each correction and undo of these launches. */
export async function findFollowUps(
  manager: EntityManager,
  instanceIds: readonly string[],
): Promise<JobExecutionEntity[]> {
  const where = { subjectInstanceId: In(instanceIds) };
  const rows = await manager.find(JobExecutionEntity, { where, order: OLDEST_FIRST });
  return [...new Map(rows.map((row) => [row.instanceId, row])).values()];
}
