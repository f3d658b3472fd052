import { resolve } from 'node:path';
import type { DataSource } from 'typeorm';
import type { Dialect } from './dialect.js';

interface OpenDatabase {
  readonly dataSource: DataSource;
  readonly dialect: Dialect;
}

/** The path of a database that is a local file. */
export function fileOf({ dialect, dataSource }: OpenDatabase): string | undefined {
  return dialect.settings.databaseFile?.(dataSource.options);
}

/** Whether both databases are local files, and not the same one. */
export function areDifferentFiles(a: OpenDatabase, b: OpenDatabase): boolean {
  const [fileA, fileB] = [a, b].map(fileOf);
  return fileA !== undefined && fileB !== undefined && resolve(fileA) !== resolve(fileB);
}
