import { createHash } from 'node:crypto';
import { type EntityManager, In, LessThan } from 'typeorm';
import type { InputReport } from '../core/inputs.js';
import { InputEntity } from './entities/input.entity.js';
import type { JobExecutionEntity } from './entities/job-execution.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { insertRows, updateRows } from './rows.js';

/* Everything here is found by a hash that includes the owner, so no caller learns of another's files or mappings. */

/**
 * Stores a row for each upload of a new instance.
 * @param isImport Whether the job loads its files, so that loading the same one again deserves a warning.
 */
export async function insertInputs(manager: EntityManager, execution: JobExecutionEntity, isImport: boolean) {
  const { instanceId, purpose, files } = execution;
  const rows: InputEntity[] = [];
  for (const [fileIndex, { sha256 }] of files.entries()) {
    const key = isImport && (purpose === null || purpose === 'check') ? keyOf(execution, sha256) : null;
    const loadedBy = key === null ? null : await findLatestLoad(manager, key);
    const contentKey = purpose === null ? key : null;
    rows.push({ instanceId, fileIndex, contentKey, loadedBy, headerKey: null, columnMap: null, description: null });
  }
  await insertRows(manager, InputEntity, rows);
}

/** Stores what readers have found in the execution's uploads. Reports of other files are dropped. */
export async function saveInputs(
  manager: EntityManager,
  execution: JobExecutionEntity,
  reports: readonly InputReport[],
): Promise<void> {
  const { instanceId, files } = execution;
  for (const { sha256, acceptedMap, ...found } of reports) {
    const sameContent = [...files.entries()].filter(([, file]) => file.sha256 === sha256);
    const sameName = sameContent.filter(([, file]) => file.name === found.file);
    const headerKey = keyOf(execution, [found.columns, found.wanted.map(({ name }) => name)]);
    const remembered =
      acceptedMap || found.columns.length === 0 ? undefined : await findLatestMap(manager, headerKey, instanceId);
    // A table that was unpacked from an archive has another name than the upload.
    for (const [fileIndex, { name }] of sameName.length > 0 ? sameName : sameContent) {
      const description = { ...found, file: name, suggestedMap: remembered ?? found.suggestedMap };
      const values = { description, headerKey: acceptedMap ? headerKey : null, columnMap: acceptedMap ?? null };
      await updateRows(manager, InputEntity, { instanceId, fileIndex }, values);
    }
  }
}

/** The inputs of those executions that have uploads, in the order of their uploads. */
export async function findInputs(manager: EntityManager, rows: readonly JobExecutionEntity[]): Promise<InputEntity[]> {
  const instanceIds = rows.filter(({ files }) => files.length > 0).map(({ instanceId }) => instanceId);
  if (instanceIds.length === 0) {
    return [];
  }
  return manager.find(InputEntity, { where: { instanceId: In(instanceIds) }, order: { fileIndex: 'ASC' } });
}

function keyOf({ launchedBy, jobName }: JobExecutionEntity, subject: unknown): string {
  const text = JSON.stringify([launchedBy, jobName, subject]);
  return createHash('sha256').update(text).digest('hex');
}

async function findLatestLoad(manager: EntityManager, contentKey: string): Promise<string | null> {
  const row = await manager
    .createQueryBuilder(InputEntity, 'input')
    .innerJoin(StepExecutionEntity, 'step', 'step.instanceId = input.instanceId AND step.recordsWritten > 0')
    .select('step.executionId', 'id')
    .where({ contentKey })
    .orderBy('input.instanceId', 'DESC')
    .limit(1)
    .getRawOne<{ id: string }>();
  return row?.id ?? null;
}

async function findLatestMap(manager: EntityManager, headerKey: string, beforeInstanceId: string) {
  const [latest] = await manager.find(InputEntity, {
    where: { headerKey, instanceId: LessThan(beforeInstanceId) },
    order: { instanceId: 'DESC' },
    take: 1,
  });
  return latest?.columnMap ?? undefined;
}
