import type { Database } from '../../database/database.js';
import { pageOfFiles } from '../../repository/output-files.js';
import { allPages } from '../../repository/rows.js';
import type { FileStore } from '../../storage/file-store.js';

const FILES_PER_PAGE = 1000;

/** Deletes the work files and the old versions of outputs of an instance that can never run again. */
export async function deleteLeftovers(database: Database, fileStore: FileStore, instanceId: string): Promise<void> {
  const files = fileStore.forInstance(instanceId);
  const folder = { instanceId, directory: files.directory };
  const listed = allPages((cursor) =>
    database.use((manager) => pageOfFiles(manager, folder, { cursor, limit: FILES_PER_PAGE })),
  );
  await files.deleteOldVersions?.(listed);
  // These go last, because after a crash they are what leads the clean-up to the instance.
  await files.deleteWorkFiles();
}
