import type { Database } from '../../database/database.js';
import { allFiles } from '../../repository/output-files.js';
import type { FileStore } from '../../storage/file-store.js';

/** Deletes the work files and the old versions of outputs of an instance that can never run again. */
export async function deleteLeftovers(database: Database, fileStore: FileStore, instanceId: string): Promise<void> {
  const files = fileStore.forInstance(instanceId);
  const listed = allFiles(database, { instanceId, directory: files.directory });
  await files.deleteOldVersions?.(listed);
  // These go last, because after a crash they are what leads the clean-up to the instance.
  await files.deleteWorkFiles();
}
