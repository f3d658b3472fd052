import { createHash } from 'node:crypto';
import { type EntityManager, type EntityTarget, In, MoreThan, type ObjectLiteral, Raw } from 'typeorm';
import { ConstraintError } from '../core/errors.js';
import type { Database } from '../database/database.js';
import { InboxEntity, InboxFileEntity, type InboxReport } from './entities/inbox.entity.js';
import { newId } from './ids.js';
import { insertRows, slices, updateRows } from './rows.js';

const NOT_LAUNCHED = { version: null, sha256: null, executionId: null, launchedAt: null };

/** Finds the inboxes with these names, and those that another process is polling. */
export function findInboxes(database: Database, names: readonly string[]): Promise<InboxEntity[]> {
  const where = [{ name: In(names) }, { leaseUntil: Raw((column) => `${column} > ${database.dialect.now}`) }];
  return database.use((manager) => manager.find(InboxEntity, { where }));
}

/** The stored state of one inbox and its files, as one process sees it. */
export class InboxRows {
  private readonly owner = newId();

  constructor(
    private readonly database: Database,
    private readonly name: string,
  ) {}

  /** Makes the inbox's row unless it is there. */
  async create(report: InboxReport): Promise<void> {
    if (!(await this.findReport())) {
      await this.insertUnlessTaken(InboxEntity, { name: this.name, owner: this.owner, leaseUntil: 0, report });
    }
  }

  /** Takes or renews the right to poll. Returns false while another process has it. */
  async lease(milliseconds: number): Promise<boolean> {
    const { name, owner } = this;
    const { now } = this.database.dialect;
    const change = { owner, leaseUntil: () => `${now} + ${Math.round(milliseconds)}` };
    const whereExpired = { name, leaseUntil: Raw((column) => `${column} <= ${now}`) };
    const updatedRows = await this.database.use(
      async (manager) =>
        (await updateRows(manager, InboxEntity, { name, owner }, change)) ||
        (await updateRows(manager, InboxEntity, whereExpired, change)),
    );
    return updatedRows === 1;
  }

  async release(): Promise<void> {
    const { name, owner } = this;
    await this.database.use((manager) => updateRows(manager, InboxEntity, { name, owner }, { leaseUntil: 0 }));
  }

  async findReport(): Promise<InboxReport | undefined> {
    const row = await this.database.use((manager) => manager.findOneBy(InboxEntity, { name: this.name }));
    return row?.report;
  }

  async saveReport(report: InboxReport): Promise<void> {
    const { name, owner } = this;
    await this.database.use((manager) => updateRows(manager, InboxEntity, { name, owner }, { report }));
  }

  /** The launched version of each of these files that has a row, by the file's name. */
  async findVersions(fileNames: readonly string[]): Promise<Map<string, string | null>> {
    const versions = new Map<string, string | null>();
    for (const slice of slices(fileNames)) {
      const namesById = new Map(slice.map((name) => [this.idOf(name), name]));
      const query = { select: { id: true, version: true }, where: { id: In([...namesById.keys()]) } };
      for (const { id, version } of await this.database.use((manager) => manager.find(InboxFileEntity, query))) {
        versions.set(namesById.get(id)!, version);
      }
    }
    return versions;
  }

  /** Finds a file's row, and makes it if need be, so that every launch is an update of one revision. */
  async findOrCreateFile(name: string): Promise<InboxFileEntity> {
    const id = this.idOf(name);
    const existing = await this.database.use((manager) => manager.findOneBy(InboxFileEntity, { id }));
    if (existing) {
      return existing;
    }
    await this.insertUnlessTaken(InboxFileEntity, { id, inbox: this.name, name, revision: newId(), ...NOT_LAUNCHED });
    return this.database.use((manager) => manager.findOneByOrFail(InboxFileEntity, { id }));
  }

  /** Records a launch, in that launch's transaction. Returns false if the row has changed since it was read. */
  async markLaunched(
    manager: EntityManager,
    { id, revision }: InboxFileEntity,
    launched: Pick<InboxFileEntity, 'version' | 'sha256' | 'executionId'>,
  ): Promise<boolean> {
    const change = { ...launched, revision: newId(), launchedAt: () => this.database.dialect.now };
    return (await updateRows(manager, InboxFileEntity, { id, revision }, change)) === 1;
  }

  /** Records that a new version has the content that was launched before. */
  async markUnchanged({ id, revision }: InboxFileEntity, version: string): Promise<void> {
    const change = { version, revision: newId() };
    await this.database.use((manager) => updateRows(manager, InboxFileEntity, { id, revision }, change));
  }

  findLastLaunched(): Promise<InboxFileEntity | null> {
    const where = { inbox: this.name, launchedAt: MoreThan(0) };
    return this.database.use((manager) => manager.findOne(InboxFileEntity, { where, order: { launchedAt: 'DESC' } }));
  }

  private idOf(fileName: string): string {
    return createHash('sha256').update(`${this.name}/${fileName}`).digest('hex');
  }

  private async insertUnlessTaken<Row extends ObjectLiteral>(entity: EntityTarget<Row>, row: Row): Promise<void> {
    try {
      await this.database.use((manager) => insertRows(manager, entity, [row]));
    } catch (error) {
      if (!(error instanceof ConstraintError)) {
        throw error;
      }
    }
  }
}
