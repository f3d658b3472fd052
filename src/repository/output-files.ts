import { isAbsolute, join, relative, sep } from 'node:path';
import { type EntityManager, type FindOptionsWhere, In, MoreThan } from 'typeorm';
import type { Page } from '../core/definition.js';
import { FatalError } from '../core/errors.js';
import type { StoredFile } from '../core/run.js';
import type { Database } from '../database/database.js';
import { OutputFileEntity } from './entities/output-file.entity.js';
import { decodeCursor, encodeCursor, type Paging } from './paging.js';
import { allPages, insertRows, slices, toPage } from './rows.js';

const FILES_PER_PAGE = 1000;

/** An instance, and the directory that its output files are in. */
export interface OutputFolder {
  readonly instanceId: string;
  readonly directory: string;
}

/** Stores changes to an instance's list of output files. A name that maps to undefined is removed from the list. */
export async function saveFiles(
  manager: EntityManager,
  { instanceId, directory }: OutputFolder,
  files: ReadonlyMap<string, StoredFile | undefined>,
): Promise<void> {
  for (const names of slices([...files.keys()])) {
    await manager.delete(OutputFileEntity, { instanceId, name: In(names) });
  }
  const rows = [...files.values()].flatMap((file) => {
    if (!file) {
      return [];
    }
    const parts = relative(directory, file.path).split(sep);
    if (parts[0] === '..' || isAbsolute(parts.join(sep))) {
      throw new FatalError(`The output file ${file.name} must lie below run.output.directory.`);
    }
    return { instanceId, name: file.name, path: parts.join('/'), size: file.size, sha256: file.sha256 };
  });
  await insertRows(manager, OutputFileEntity, rows);
}

/** One page of an instance's output files, in the order of their names. */
export async function pageOfFiles(
  manager: EntityManager,
  { instanceId, directory }: OutputFolder,
  { cursor, limit }: Paging,
): Promise<Page<StoredFile>> {
  const where: FindOptionsWhere<OutputFileEntity> = { instanceId };
  if (cursor !== undefined) {
    where.name = MoreThan(decodeCursor(cursor));
  }
  const rows = await manager.find(OutputFileEntity, { where, order: { name: 'ASC' }, take: limit + 1 });
  const files = rows.map((row) => toStoredFile(row, directory));
  return toPage(files, limit, ({ name }) => encodeCursor(name));
}

/** Finds one of an instance's output files by its name. */
export async function findFile(manager: EntityManager, { instanceId, directory }: OutputFolder, name: string) {
  const row = await manager.findOneBy(OutputFileEntity, { instanceId, name });
  return row && toStoredFile(row, directory);
}

function toStoredFile({ name, path, size, sha256 }: OutputFileEntity, directory: string): StoredFile {
  return { name, path: join(directory, path), size, sha256 };
}

/** Every listed file of an instance. No connection is held between two pages. */
export function allFiles(database: Database, folder: OutputFolder): AsyncIterable<StoredFile> {
  return allPages((cursor) =>
    database.use((manager) => pageOfFiles(manager, folder, { cursor, limit: FILES_PER_PAGE })),
  );
}
