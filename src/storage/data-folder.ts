import { join, resolve } from 'node:path';

/** The folder that holds the default SQLite database and the local file store. */
export class DataFolder {
  readonly root: string;

  constructor(path = './data') {
    this.root = resolve(path);
  }

  get defaultDatabaseUrl(): string {
    return `sqlite:${join(this.root, 'chunkwise.db')}`;
  }
}
