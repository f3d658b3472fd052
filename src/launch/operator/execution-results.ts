import { Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { LabelledItemSource } from '../../core/check/check-writers.js';
import type { Page } from '../../core/definition.js';
import type { StoredFile } from '../../core/run.js';
import type { RejectedRecord } from '../../core/store.js';
import { Database } from '../../database/database.js';
import { pageOfSamples } from '../../repository/check-samples.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { launchInstanceOf } from '../../repository/follow-ups.js';
import { findInputs } from '../../repository/inputs.js';
import { type LogLine, pageOfLogLines } from '../../repository/log-lines.js';
import { type NotificationDelivery, NotificationRows } from '../../repository/notifications.js';
import { findFile, type OutputFolder, pageOfFiles } from '../../repository/output-files.js';
import { pageOfCauses, type RejectCause } from '../../repository/reject-causes.js';
import { pageOfRejects, type RejectFilter, shareOneHeader } from '../../repository/reject-pages.js';
import { allPages } from '../../repository/rows.js';
import { FileStore } from '../../storage/file-store.js';
import { forEachFile } from '../../storage/for-each-file.js';
import { JobRegistry } from '../registry/job-registry.js';
import { resolverOf } from '../registry/resolver.js';
import { BatchRequestError } from '../requests/request-error.js';
import { type PageQuery, pagingOf } from './page-query.js';
import { rejectsAsCsv, usesErrorColumn } from './rejects-csv.js';

const REJECTS_PER_CSV_PAGE = 200;

/** Reads what an execution has left: its items, rejects, log, notifications and files. */
@Injectable()
export class ExecutionResults {
  constructor(
    private readonly registry: JobRegistry,
    private readonly database: Database,
    private readonly fileStore: FileStore,
    private readonly moduleRef: ModuleRef,
  ) {}

  async items(row: JobExecutionEntity, query: PageQuery): Promise<Page<unknown>> {
    const instanceId = launchInstanceOf(row);
    const paging = pagingOf(query);
    const source = this.registry.get(row.jobName).items;
    if (row.purpose === 'check') {
      const target = (source as LabelledItemSource | undefined)?.sampleLabel;
      return this.database.use((manager) => pageOfSamples(manager, instanceId, target, paging));
    }
    return source ? source({ ...paging, instanceId, resolve: resolverOf(this.moduleRef) }) : { items: [], next: null };
  }

  rejects({ instanceId }: JobExecutionEntity, query: RejectFilter & PageQuery): Promise<Page<RejectedRecord>> {
    return pageOfRejects(this.database, instanceId, { ...query, ...pagingOf(query) });
  }

  rejectsSummary({ instanceId }: JobExecutionEntity, query: RejectFilter & PageQuery): Promise<Page<RejectCause>> {
    return pageOfCauses(this.database, instanceId, { ...query, ...pagingOf(query) });
  }

  /** @param fetchPage Throws once the execution has been deleted, so that the text does not end as if it were whole. */
  async rejectsCsv(
    row: JobExecutionEntity,
    filter: RejectFilter,
    fetchPage: (query: RejectFilter & PageQuery) => Promise<Page<RejectedRecord>>,
  ): Promise<AsyncIterable<string>> {
    const asRows = await shareOneHeader(this.database, row.instanceId, filter);
    const inputs = await this.database.use((manager) => findInputs(manager, [row]));
    const rejects = allPages((cursor) => fetchPage({ ...filter, cursor, limit: REJECTS_PER_CSV_PAGE }));
    return rejectsAsCsv(rejects, asRows, usesErrorColumn(inputs));
  }

  logs({ id, instanceId }: JobExecutionEntity, query: PageQuery): Promise<Page<LogLine>> {
    return this.database.use((manager) => pageOfLogLines(manager, { instanceId, executionId: id }, pagingOf(query)));
  }

  notifications({ id, instanceId }: JobExecutionEntity, query: PageQuery): Promise<Page<NotificationDelivery>> {
    return new NotificationRows(this.database).page(instanceId, id, pagingOf(query));
  }

  /** The paths of these files may mean something only to the file store. */
  listFiles(row: JobExecutionEntity, query: PageQuery): Promise<Page<StoredFile>> {
    return this.database.use((manager) => pageOfFiles(manager, this.outputFolderOf(row), pagingOf(query)));
  }

  /** The path of this file may mean something only to the file store. */
  async findFile(row: JobExecutionEntity, name: string): Promise<StoredFile> {
    const file = await this.database.use((manager) => findFile(manager, this.outputFolderOf(row), name));
    if (!file) {
      throw new BatchRequestError('not-found', `The execution has no finished file named "${name}".`);
    }
    return file;
  }

  async localFiles(row: JobExecutionEntity, query: PageQuery): Promise<Page<StoredFile>> {
    const { items, next } = await this.listFiles(row, query);
    const copies: StoredFile[] = [];
    await forEachFile(items.entries(), async ([index, file]) => {
      copies[index] = await this.fileStore.withLocalCopy(file);
    });
    return { items: copies, next };
  }

  async localFile(row: JobExecutionEntity, name: string): Promise<StoredFile> {
    return this.fileStore.withLocalCopy(await this.findFile(row, name));
  }

  private outputFolderOf({ instanceId }: JobExecutionEntity): OutputFolder {
    return { instanceId, directory: this.fileStore.forInstance(instanceId).directory };
  }
}
