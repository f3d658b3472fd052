import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { Page, ScheduleOptions } from '../../core/definition.js';
import { messageOf } from '../../core/errors.js';
import { Database } from '../../database/database.js';
import { databaseTime } from '../../repository/cluster.js';
import type { ScheduleEntity } from '../../repository/entities/schedule.entity.js';
import { findLatestStatuses } from '../../repository/restarts.js';
import { ScheduleRows } from '../../repository/schedules.js';
import { type PageQuery, pagingOf } from '../operator/page-query.js';
import { JobRegistry } from '../registry/job-registry.js';
import { BatchRequestError } from '../requests/request-error.js';
import { checkRule, invalidRequest, isScheduleName, type Schedule, tickAfter, toSchedule } from './schedule.js';

/** What is stored under a schedule's name. */
export interface ScheduleRequest extends Omit<ScheduleOptions, 'name'> {
  readonly job: string;
  /** True by default. */
  readonly enabled?: boolean;
}

type ScheduleDefinition = Pick<ScheduleEntity, 'source' | 'jobName' | 'rule'> & { readonly enabled?: boolean };

const WRITABLE_FIELDS = ['job', 'cron', 'timeZone', 'parameters', 'enabled', 'overlap', 'missed'];
/** These fields are ignored in a request, so that a schedule can be read, changed and sent back. */
const READ_ONLY_FIELDS = ['name', 'source', 'nextRunAt', 'lastRunAt', 'lastExecutionId', 'lastStatus', 'lastProblem'];
const NAME_RULE = 'must be up to 100 letters, digits, ".", "_" and "-".';

/** Stores schedules. Every process follows a change within a second. Throws a `BatchRequestError` when it refuses. */
@Injectable()
export class JobSchedules {
  private readonly rows: ScheduleRows;
  private readonly declared = new Map<string, ScheduleDefinition>();

  /** @internal */
  constructor(
    private readonly registry: JobRegistry,
    private readonly database: Database,
  ) {
    this.rows = new ScheduleRows(database);
  }

  /** The schedules in order of name, including those that jobs declare. */
  async list(query: PageQuery = {}): Promise<Page<Schedule>> {
    const { items, next } = await this.rows.page(pagingOf(query));
    return { items: await this.view(items), next };
  }

  /** One schedule. */
  async get(name: string): Promise<Schedule> {
    const [schedule] = await this.view([await this.find(name)]);
    return schedule!;
  }

  /** Creates or replaces a schedule. */
  async put(name: string, request: ScheduleRequest): Promise<Schedule> {
    if (!isScheduleName(name)) {
      throw invalidRequest(`A schedule's name ${NAME_RULE}`);
    }
    const unknown = Object.keys(request).find(
      (key) => !WRITABLE_FIELDS.includes(key) && !READ_ONLY_FIELDS.includes(key),
    );
    if (unknown !== undefined) {
      throw invalidRequest(`A schedule has no field "${unknown}". It has: ${WRITABLE_FIELDS.join(', ')}.`);
    }
    const { job: jobName, enabled = true } = request;
    if (typeof enabled !== 'boolean') {
      throw invalidRequest('enabled must be true or false.');
    }
    const job = this.registry.find(jobName);
    if (!job) {
      throw invalidRequest(`job must be one of: ${this.registry.runnable().join(', ')}.`);
    }
    if (job.unavailable && enabled) {
      throw invalidRequest(`The job ${jobName} is unavailable: ${job.unavailable}`);
    }
    const rule = checkRule(job, request);
    const declared = this.declared.get(name);
    if (declared && !isDeepStrictEqual([declared.jobName, asJson(declared.rule)], [jobName, asJson(rule)])) {
      throw declaredInCodeError(name, declared);
    }
    await this.store(name, { source: declared ? 'code' : 'api', jobName, rule, enabled });
    return this.get(name);
  }

  /** Deletes a schedule. The executions that it has launched continue. */
  async delete(name: string): Promise<void> {
    const declared = this.declared.get(name);
    if (declared) {
      throw declaredInCodeError(name, declared);
    }
    await this.rows.remove(await this.find(name));
  }

  /** @internal Stores what this process's jobs declare, and drops what they no longer do. */
  async storeDeclared(): Promise<void> {
    for (const job of this.registry.all()) {
      for (const { name = job.name, ...options } of [job.schedule ?? []].flat()) {
        try {
          if (!isScheduleName(name)) {
            throw invalidRequest(`Its name ${NAME_RULE}`);
          }
          if (this.declared.has(name)) {
            throw invalidRequest('Another schedule has that name. Give each its own.');
          }
          this.declared.set(name, { source: 'code', jobName: job.name, rule: checkRule(job, options) });
        } catch (error) {
          throw new TypeError(`The schedule "${name}" of ${job.name} is wrong. ${messageOf(error)}`, { cause: error });
        }
      }
    }
    for (const [name, definition] of this.declared) {
      await this.store(name, definition);
    }
    for (const row of await this.rows.findDeclaredInCode()) {
      if (this.registry.find(row.jobName) && !this.declared.has(row.name)) {
        await this.rows.remove(row);
      }
    }
  }

  /**
   * Writes a schedule, and tries again if another process changed it first. A due tick stays due unless the times
   * change.
   */
  private async store(name: string, definition: ScheduleDefinition): Promise<void> {
    for (;;) {
      const row = await this.rows.find(name);
      const { rule, enabled = row?.enabled ?? true } = definition;
      const keepsTimes = row?.enabled && row.rule.cron === rule.cron && row.rule.timeZone === rule.timeZone;
      const next = keepsTimes ? row.nextRunAt : tickAfter(rule, await databaseTime(this.database));
      const change = { ...definition, enabled, nextRunAt: enabled ? next : null };
      const emptyHistory = { lastRunAt: null, lastExecutionId: null, lastProblem: null };
      const isStored = row
        ? await this.rows.change(row, change)
        : await this.rows.add({ name, ...change, ...emptyHistory });
      if (isStored) {
        return;
      }
    }
  }

  private async view(rows: readonly ScheduleEntity[]): Promise<Schedule[]> {
    const executionIds = rows.flatMap(({ lastExecutionId }) => lastExecutionId ?? []);
    const statuses = await this.database.use((manager) => findLatestStatuses(manager, executionIds));
    return rows.map((row) => toSchedule(row, statuses.get(row.lastExecutionId ?? '') ?? null));
  }

  private async find(name: string): Promise<ScheduleEntity> {
    const row = isScheduleName(name) ? await this.rows.find(name) : null;
    if (!row) {
      throw new BatchRequestError('not-found', `No schedule is named "${name}".`);
    }
    return row;
  }
}

/** The value as it would be read back from a JSON column. */
function asJson(value: object): unknown {
  return JSON.parse(JSON.stringify(value));
}

function declaredInCodeError(name: string, { jobName }: ScheduleDefinition): BatchRequestError {
  const problem = `The schedule "${name}" is declared in the code of ${jobName}. Only "enabled" can be changed here.`;
  return new BatchRequestError('conflict', problem);
}
