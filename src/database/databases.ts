import { DataSource } from 'typeorm';
import { FatalError } from '../core/errors.js';
import { connectionOptions } from './connection-options.js';
import { Database } from './database.js';
import { translateConnectionError } from './driver-errors.js';
import { shareDataSource } from './host/shared-data-source.js';
import { supervisePool } from './supervise-pool.js';

const DEFAULT_LEASE_MS = 30_000;

/** The repository's database, and the others that the configuration names. Those connect at their first use. */
export class Databases {
  private readonly openedByName = new Map<string, Promise<Database>>();

  constructor(
    readonly repository: Database,
    private readonly sourcesByName: Readonly<Record<string, DataSource | string>> = {},
    /** The data sources that are not a host's, and so are closed here. */
    private readonly ownedSources: DataSource[] = [],
    private readonly options: { readonly poolSize?: number; readonly leaseMs: number } = { leaseMs: DEFAULT_LEASE_MS },
  ) {
    for (const source of [repository.dataSource, ...Object.values(sourcesByName)]) {
      if (typeof source === 'object' && !ownedSources.includes(source)) {
        shareDataSource(source);
      }
    }
  }

  get names(): string[] {
    return Object.keys(this.sourcesByName);
  }

  /** Gives the database of this name, or the repository's if there is no name. */
  async get(name?: string): Promise<Database> {
    if (name === undefined) {
      return this.repository;
    }
    if (!this.openedByName.has(name)) {
      this.openedByName.set(name, this.open(name));
    }
    try {
      return await this.openedByName.get(name)!;
    } catch (error) {
      this.openedByName.delete(name);
      throw translateConnectionError(error);
    }
  }

  async close(): Promise<void> {
    for (const dataSource of this.ownedSources.splice(0)) {
      if (dataSource.isInitialized) {
        await dataSource.destroy();
      }
    }
  }

  private async open(name: string): Promise<Database> {
    const source = Object.hasOwn(this.sourcesByName, name) ? this.sourcesByName[name] : undefined;
    if (source === undefined) {
      const known = Object.keys(this.sourcesByName).join(', ') || 'none';
      throw new FatalError(`No data source is named "${name}". Configured: ${known}.`);
    }
    if (source === this.repository.dataSource) {
      return this.repository;
    }
    if (typeof source !== 'string') {
      return this.connect(source);
    }
    const dataSource = new DataSource(connectionOptions(source, this.options.poolSize));
    this.ownedSources.push(dataSource);
    return this.connect(dataSource);
  }

  private connect(dataSource: DataSource): Promise<Database> {
    supervisePool(dataSource, this.options.leaseMs);
    return Database.open(dataSource);
  }
}
