import { Injectable } from '@nestjs/common';
import type { Page } from '../../core/definition.js';
import type { StoredFile } from '../../core/run.js';
import type { RejectedRecord } from '../../core/store.js';
import { Databases } from '../../database/databases.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { Execution } from '../../repository/execution-types.js';
import { type ExecutionFilter, ExecutionRepository } from '../../repository/execution-repository.js';
import type { LogLine } from '../../repository/log-lines.js';
import type { NotificationDelivery } from '../../repository/notifications.js';
import type { RejectCause } from '../../repository/reject-causes.js';
import type { RejectFilter } from '../../repository/reject-pages.js';
import { FileStore } from '../../storage/file-store.js';
import { mayAccessExecution } from '../access/access-rules.js';
import { type Actor, actorOfOptionalCaller, assertValidCallerName, type Caller } from '../access/actor.js';
import { type CorrectionRequest, correctionInputOf } from '../follow-ups/correction-request.js';
import { FollowUps, type LaunchFollowUps } from '../follow-ups/follow-ups.js';
import { describeJob, type JobDescription, JobRegistry } from '../registry/job-registry.js';
import type { LaunchRequest } from '../requests/job-launcher.js';
import { CHECK, type Launch } from '../requests/launch.js';
import { Launches } from '../requests/launches.js';
import { ReusedUploads } from '../requests/reused-uploads.js';
import { ExecutionResults } from './execution-results.js';
import { type PageQuery, pagingOf } from './page-query.js';
import { type TemplateFormat, Templates } from './templates.js';
import { searchOf } from './search-query.js';
import { pageOfTables, type TablePage, type TableQuery } from './table-list.js';
import { waitForEnd } from './wait-for-end.js';
import { BatchRequestError } from '../requests/request-error.js';
import { deleteLeftovers } from '../retention/leftovers.js';
import { Retention } from '../retention/retention.js';
import { RunEvents } from '../run-events.js';
import { Stops } from '../run/stops.js';

/**
 * Reads and controls executions, from any process. Throws a `BatchRequestError` when it refuses.
 *
 * @example
 * ```ts
 * import type { JobOperator } from 'chunkwise';
 *
 * async function restartIfFailed(operator: JobOperator, executionId: string): Promise<void> {
 *   const { status } = await operator.wait(executionId);
 *   if (status === 'FAILED') {
 *     await operator.restart(executionId, { parameters: { skipLimit: 1000 } });
 *   }
 * }
 * ```
 */
@Injectable()
export class JobOperator {
  /** @internal */
  constructor(
    private readonly registry: JobRegistry,
    private readonly launches: Launches,
    private readonly executions: ExecutionRepository,
    private readonly stops: Stops,
    private readonly results: ExecutionResults,
    private readonly fileStore: FileStore,
    private readonly retention: Retention,
    private readonly events: RunEvents,
    private readonly reusedUploads: ReusedUploads,
    private readonly templates: Templates,
    private readonly followUpLaunches: FollowUps,
    private readonly databases: Databases,
  ) {}

  /** The jobs of this application, by name. */
  jobs(): JobDescription[] {
    return this.registry.all().map(describeJob);
  }

  /** An empty file with the columns that the job wants. The job must declare its `row`. */
  async template(jobName: string, format: TemplateFormat = 'csv'): Promise<Buffer> {
    return this.templates.create(this.registry.get(jobName), format);
  }

  /** The execution as it stands. */
  async get(id: string): Promise<Execution> {
    return this.executions.view(await this.find(id));
  }

  /** Executions, newest first. */
  async list(query: ExecutionFilter & PageQuery = {}): Promise<Page<Execution>> {
    return this.executions.list({ ...query, ...pagingOf(query) }, searchOf(query));
  }

  /**
   * The execution once it has ended, or as it stands when the time is up, the signal aborts or the application closes.
   * It outlasts a lost connection, and throws only when the database has been away for half a minute.
   */
  async wait(id: string, { seconds = Infinity, signal }: { seconds?: number; signal?: AbortSignal } = {}) {
    const view = (row: JobExecutionEntity) => this.executions.view(row);
    return waitForEnd(id, { events: this.events, find: () => this.find(id), view }, seconds, signal);
  }

  /** Asks a run to stop at its next checkpoint. It is `STOPPING` until its owner has done so. */
  async stop(id: string): Promise<Execution> {
    const row = await this.find(id);
    if (!(await this.stops.request(row))) {
      const { status } = await this.find(id);
      throw new BatchRequestError('conflict', `The execution has already ended as ${status}.`);
    }
    return this.get(id);
  }

  /** Continues a failed or stopped execution, as a new one. `parameters` changes non-identifying ones. */
  async restart(id: string, { parameters = {}, caller }: { parameters?: object; caller?: Caller } = {}) {
    return this.restartAs(actorOfOptionalCaller(caller), id, parameters);
  }

  /** @internal */
  async restartAs(actor: Actor, id: string, parameters: object): Promise<Execution> {
    const previous = await this.findAs(actor, id);
    const restarted = await this.launches.restart(previous, parameters, actor);
    return this.executions.viewAccepted(restarted);
  }

  /**
   * Launches the uploads and parameters of a check or a launch as a new instance. `parameters` changes some, and an
   * empty one goes back to its default.
   */
  async launchFrom(id: string, request: Omit<LaunchRequest, 'files'> = {}): Promise<Execution> {
    return this.launchFromAs(id, request.parameters ?? {}, originOf(request));
  }

  /** Like `launchFrom`, but the new execution is a check. */
  async checkFrom(id: string, request: Omit<LaunchRequest, 'files'> = {}): Promise<Execution> {
    return this.launchFromAs(id, request.parameters ?? {}, { ...originOf(request), purpose: CHECK });
  }

  /** @internal */
  async launchFromAs(
    id: string,
    parameters: object,
    request: Pick<Launch, 'actor' | 'idempotencyKey' | 'purpose'>,
  ): Promise<Execution> {
    const source = await this.findAs(request.actor, id);
    return this.executions.viewAccepted(await this.reusedUploads.launch(source, parameters, request));
  }

  /**
   * Loads corrected rejects into their launch, as a new execution. A row that an earlier correction has loaded is left
   * out. The job must declare `correctable`.
   *
   * @example
   * await operator.correct(id, { file: 'rejects-corrected.csv' });
   * await operator.correct(id, { rows: [{ id: '7', name: 'Ada', joiningYear: '2019' }] });
   */
  async correct(id: string, request: CorrectionRequest): Promise<Execution> {
    const actor = actorOfOptionalCaller(request.caller);
    const requester = { actor, idempotencyKey: request.idempotencyKey };
    const row = await this.followUpLaunches.correct(
      await this.findAs(actor, id),
      requester,
      correctionInputOf(request),
    );
    return this.executions.viewAccepted(row);
  }

  /**
   * Takes back what the launch and its corrections wrote, as a new execution. Its rejects are the rows left alone.
   *
   * @example
   * const { totals } = await operator.wait((await operator.undo(id)).id);
   */
  async undo(
    id: string,
    { caller, idempotencyKey }: { caller?: Caller; idempotencyKey?: string } = {},
  ): Promise<Execution> {
    const actor = actorOfOptionalCaller(caller);
    const row = await this.followUpLaunches.undo(await this.findAs(actor, id), { actor, idempotencyKey });
    return this.executions.viewAccepted(row);
  }

  /** The corrections and the undo of the execution's launch, and why it takes no more of them, if it does not. */
  async followUps(id: string): Promise<LaunchFollowUps> {
    return this.followUpLaunches.describe(await this.find(id));
  }

  /** The tables and views that a table job may be given, by name. */
  tables(query: TableQuery = {}): Promise<TablePage> {
    return pageOfTables(this.databases, query);
  }

  /** Abandons a failed or stopped execution, so that it cannot be restarted. What it committed stays. */
  async abandon(id: string): Promise<Execution> {
    const row = await this.find(id);
    if (!(await this.executions.abandon(row))) {
      const { status } = await this.get(id);
      const state = status === 'FAILED' || status === 'STOPPED' ? 'has been restarted' : `is ${status}`;
      throw new BatchRequestError(
        'conflict',
        `Only a FAILED or STOPPED execution can be abandoned, and this one ${state}.`,
      );
    }
    await deleteLeftovers(this.databases.repository, this.fileStore, row.instanceId);
    return this.get(id);
  }

  /**
   * Deletes the execution's instance: its executions, uploads, rejects and output files. What it wrote elsewhere stays.
   * Refuses one that runs or can still be restarted.
   */
  async delete(id: string): Promise<void> {
    const { instanceId } = await this.find(id);
    await this.retention.delete(instanceId);
  }

  /** What the launch wrote, its restarts and corrections included. Empty for a job that declares no `items`. Of a check, the first 100. */
  async items(id: string, query: PageQuery = {}): Promise<Page<unknown>> {
    return this.results.items(await this.find(id), query);
  }

  /** The records that the launch rejected, its restarts included. */
  async rejects(id: string, query: RejectFilter & PageQuery = {}): Promise<Page<RejectedRecord>> {
    return this.results.rejects(await this.find(id), query);
  }

  /** The causes of the rejects with their counts, the most frequent first. */
  async rejectsSummary(id: string, query: RejectFilter & PageQuery = {}): Promise<Page<RejectCause>> {
    return this.results.rejectsSummary(await this.find(id), query);
  }

  /** The rejects as CSV text in pieces: rows of one table under their header, to be corrected and launched again. */
  async rejectsCsv(id: string, filter: RejectFilter = {}): Promise<AsyncIterable<string>> {
    return this.results.rejectsCsv(await this.find(id), filter, (query) => this.rejects(id, query));
  }

  /**
   * What was logged inside the execution, oldest first. It shows the server's code, so the routes keep it to admins.
   *
   * @example
   * const { items } = await operator.logs(id);
   * const stack = items.findLast(({ level }) => level === 'error')?.stack;
   */
  async logs(id: string, query: PageQuery = {}): Promise<Page<LogLine>> {
    return this.results.logs(await this.find(id), query);
  }

  /** The notifications of the execution's end, and how their delivery stands. */
  async notifications(id: string, query: PageQuery = {}): Promise<Page<NotificationDelivery>> {
    return this.results.notifications(await this.find(id), query);
  }

  /** The finished output files, by name. With a `storageUrl` they are downloaded, and each `path` lasts for an hour. */
  async files(id: string, query: PageQuery = {}): Promise<Page<StoredFile>> {
    return this.results.localFiles(await this.find(id), query);
  }

  /** One finished output file. With a `storageUrl` it is downloaded, and its `path` lasts for an hour. */
  async file(id: string, name: string): Promise<StoredFile> {
    return this.results.localFile(await this.find(id), name);
  }

  /** @internal */
  async find(id: string): Promise<JobExecutionEntity> {
    const row = await this.executions.find(id);
    if (!row) {
      throw executionNotFound(id);
    }
    return row;
  }

  /** @internal Like `find`, but an execution that the actor may not access is reported as missing too. */
  async findAs(actor: Actor, id: string): Promise<JobExecutionEntity> {
    const row = await this.find(id);
    if (!mayAccessExecution(actor, row)) {
      throw executionNotFound(id);
    }
    return row;
  }
}

function originOf({ caller, idempotencyKey }: LaunchRequest) {
  if (caller) {
    assertValidCallerName(caller);
  }
  return { actor: actorOfOptionalCaller(caller), idempotencyKey };
}

function executionNotFound(id: string): BatchRequestError {
  return new BatchRequestError('not-found', `No execution has the id "${id}".`);
}
