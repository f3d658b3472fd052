import type { JobDefinition } from '../../core/definition.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { FileStore } from '../../storage/file-store.js';

/** An execution's uploads as `run.files`, under the names that the job declares. */
export async function fetchRunFiles(
  fileStore: FileStore,
  { files: declared = {} }: JobDefinition,
  { uploadId, files }: JobExecutionEntity,
  signal?: AbortSignal,
) {
  const storedFiles = uploadId === null ? [] : await fileStore.fetchUpload(uploadId, files, signal);
  const entries = Object.entries(declared).map(([field, count]) => {
    const filesOfField = storedFiles.filter((_file, index) => files[index]!.field === field);
    return [field, count === 'many' ? filesOfField : filesOfField[0]] as const;
  });
  return Object.fromEntries(entries);
}
