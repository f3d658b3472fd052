import { type EntityManager, IsNull, MoreThan, Not, Raw } from 'typeorm';
import { tableOf } from '../database/table-names.js';
import { ChildLinkEntity } from './entities/child-link.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { OutputFileEntity } from './entities/output-file.entity.js';
import { WorkEntity } from './entities/work.entity.js';

/* What each caller takes of the cluster. Launches without a caller count as those of one more caller, named null. */

const EXECUTIONS_PER_QUERY = 1000;

/** Selects the unended executions that a running parent has launched as its steps. */
function selectAwaitedChildIds(manager: EntityManager): string {
  const executions = tableOf(manager, JobExecutionEntity);
  return `SELECT child.id FROM ${tableOf(manager, WorkEntity)} parent_work
    JOIN ${executions} parent ON parent.id = parent_work.id
    JOIN ${tableOf(manager, ChildLinkEntity)} link ON link.instance_id = parent.instance_id
    JOIN ${executions} child ON child.instance_id = link.child_instance_id
    WHERE parent_work.lease_until IS NOT NULL AND child.ended_at IS NULL`;
}

/** Finds the child jobs that wait for a worker while their parent runs. */
export function findWaitingChildren(manager: EntityManager): Promise<WorkEntity[]> {
  const where = { leaseUntil: IsNull(), id: Raw((id) => `${id} IN (${selectAwaitedChildIds(manager)})`) };
  return manager.find(WorkEntity, { where, order: { id: 'ASC' } });
}

/** Whether the work is a job that a running parent has launched as a step. */
export function isAwaitedChild(manager: EntityManager, workId: string): Promise<boolean> {
  const id = Raw((column) => `${column} = :workId AND ${column} IN (${selectAwaitedChildIds(manager)})`, { workId });
  return manager.existsBy(WorkEntity, { id });
}

/** Finds the executions that are claimed, by a live owner or not, and are not a step of another one. */
export function findClaimedLaunches(manager: EntityManager): Promise<WorkEntity[]> {
  const id = Raw((column) => `${column} = execution_id AND ${column} NOT IN (${selectAwaitedChildIds(manager)})`);
  return manager.findBy(WorkEntity, { id, leaseUntil: Not(IsNull()) });
}

/** The bytes of the caller's uploads and finished output files. */
export async function countStoredBytes(manager: EntityManager, launchedBy: string | null): Promise<number> {
  const uploadBytes = await countUploadBytes(manager, launchedBy);
  const outputBytes = await countOutputBytes(manager, launchedBy);
  return uploadBytes + outputBytes;
}

async function countUploadBytes(manager: EntityManager, launchedBy: string | null): Promise<number> {
  // The restarts of a launch share its upload.
  const bytesByUpload = new Map<string | null, number>();
  let lastId = '';
  for (;;) {
    const rows = await manager.find(JobExecutionEntity, {
      select: { id: true, uploadId: true, files: true },
      where: { launchedBy: launchedBy ?? IsNull(), uploadId: Not(IsNull()), id: MoreThan(lastId) },
      order: { id: 'ASC' },
      take: EXECUTIONS_PER_QUERY,
    });
    for (const { id, uploadId, files } of rows) {
      bytesByUpload.set(uploadId, sum(files.map(({ size }) => size)));
      lastId = id;
    }
    if (rows.length < EXECUTIONS_PER_QUERY) {
      return sum([...bytesByUpload.values()]);
    }
  }
}

async function countOutputBytes(manager: EntityManager, launchedBy: string | null): Promise<number> {
  const row = await manager
    .createQueryBuilder(JobExecutionEntity, 'execution')
    .innerJoin(OutputFileEntity, 'file', 'file.instanceId = execution.instanceId')
    .select('SUM(file.size)', 'bytes')
    .where({ launchedBy: launchedBy ?? IsNull(), attempt: 1 })
    .getRawOne<{ bytes: string | number | null }>();
  return Number(row?.bytes ?? 0);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}
