import { type EntityManager, In } from 'typeorm';
import { ChildLinkEntity } from './entities/child-link.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { slices } from './rows.js';

/** The link of the step with this stream key, if the step has launched a job. */
export function findChildLink(manager: EntityManager, streamKey: string): Promise<ChildLinkEntity | null> {
  return manager.findOneBy(ChildLinkEntity, { streamKey });
}

/** Links the parent's step to the instance of an execution that the step has launched or restarted. */
export async function saveChildLink(
  manager: EntityManager,
  parentStep: Omit<ChildLinkEntity, 'childInstanceId'>,
  childExecutionId: string,
): Promise<void> {
  const child = await manager.findOneByOrFail(JobExecutionEntity, { id: childExecutionId });
  await manager.upsert(ChildLinkEntity, { ...parentStep, childInstanceId: child.instanceId }, ['streamKey']);
}

/** The waiting and running executions of the jobs that an instance has launched as its steps. */
export async function findUnendedChildren(manager: EntityManager, instanceId: string): Promise<JobExecutionEntity[]> {
  const links = await manager.findBy(ChildLinkEntity, { instanceId });
  const children: JobExecutionEntity[] = [];
  for (const instanceIds of slices(links.map(({ childInstanceId }) => childInstanceId))) {
    const where = { instanceId: In(instanceIds), status: In(['STARTING', 'STARTED']) };
    children.push(...(await manager.findBy(JobExecutionEntity, where)));
  }
  return children;
}
