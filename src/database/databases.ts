import { DataSource } from 'typeorm';
import { FatalError } from '../core/errors.js';
import { connectionOptions } from './connection-options.js';
import { Database } from './database.js';
import { translateConnectionError } from './driver-errors.js';

/** The repository's database, and the others that the configuration names. Those connect at their first use. */
export class Databases {
  private readonly opened = new Map<string, Promise<Database>>();

  constructor(
    readonly repository: Database,
    private readonly named: Readonly<Record<string, DataSource | string>> = {},
    /** The data sources that are not a host's, and so are closed here. */
    private readonly owned: DataSource[] = [],
  ) {}

  get names(): string[] {
    return Object.keys(this.named);
  }

  /** Without a name, the repository's. */
  async get(name?: string): Promise<Database> {
    if (name === undefined) return this.repository;
    if (!this.opened.has(name)) this.opened.set(name, this.open(name));
    try {
      return await this.opened.get(name)!;
    } catch (error) {
      this.opened.delete(name);
      throw translateConnectionError(error);
    }
  }

  async close(): Promise<void> {
    for (const dataSource of this.owned.splice(0)) if (dataSource.isInitialized) await dataSource.destroy();
  }

  private async open(name: string): Promise<Database> {
    const source = Object.hasOwn(this.named, name) ? this.named[name] : undefined;
    if (source === undefined) {
      const known = Object.keys(this.named).join(', ') || 'none';
      throw new FatalError(`No data source is named "${name}". Configured: ${known}.`);
    }
    if (source === this.repository.dataSource) return this.repository;
    if (typeof source !== 'string') return Database.open(source);
    const dataSource = new DataSource(connectionOptions(source));
    this.owned.push(dataSource);
    return Database.open(dataSource);
  }
}
