import { Injectable } from '@nestjs/common';
import { messageOf } from '../../core/errors.js';
import { InboxSources } from '../../core/inbox-source.js';
import { Secrets } from '../../core/secrets.js';
import type { BatchStatus } from '../../core/status.js';
import { Database } from '../../database/database.js';
import type { InboxEntity } from '../../repository/entities/inbox.entity.js';
import { ExecutionRepository } from '../../repository/execution-repository.js';
import { findInboxes, InboxRows } from '../../repository/inboxes.js';
import { LaunchSettings } from '../launch-settings.js';
import { JobRegistry } from '../registry/job-registry.js';
import { Launches } from '../requests/launches.js';
import { fileFieldOf, type InboxRule, InboxRules } from './inbox-rules.js';
import { InboxWatcher } from './inbox-watcher.js';

/** An inbox as the REST route shows it. Times are ISO 8601. */
export interface Inbox {
  readonly name: string;
  readonly job: string;
  readonly from: string;
  readonly lastPolledAt: string | null;
  /** The new files that the latest poll did not launch: unfinished ones, and those with a problem. */
  readonly waiting: number;
  /** The name of the file that it launched last. */
  readonly lastFile: string | null;
  readonly lastFileAt: string | null;
  readonly lastExecutionId: string | null;
  /** The status of that launch, or of its latest restart. Null if there is none, or it is deleted. */
  readonly lastStatus: BatchStatus | null;
  /** Whether the latest poll had a problem. */
  readonly failing: boolean;
  /** Stays after the problem has passed. */
  readonly lastProblem: string | null;
  readonly lastProblemAt: string | null;
}

/**
 * Watches the configured inboxes, and tells how they stand.
 *
 * @example
 * const failing = (await inboxes.list()).filter((inbox) => inbox.failing);
 */
@Injectable()
export class JobInboxes {
  private readonly watchers: InboxWatcher[] = [];

  /** @internal */
  constructor(
    private readonly rules: InboxRules,
    private readonly sources: InboxSources,
    private readonly registry: JobRegistry,
    private readonly launches: Launches,
    private readonly executions: ExecutionRepository,
    private readonly database: Database,
    private readonly settings: LaunchSettings,
    private readonly secrets: Secrets,
  ) {}

  /** The inboxes in order of name, including those that only other processes have. */
  async list(): Promise<Inbox[]> {
    const names = this.rules.all.map(({ name }) => name);
    const rows = await findInboxes(this.database, names);
    const inboxes: Inbox[] = [];
    for (const row of rows.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      inboxes.push(await this.describe(row));
    }
    return inboxes;
  }

  /** @internal Checks each inbox against its job and its source, and stores it. */
  async register(): Promise<void> {
    for (const rule of this.rules.all) {
      const watcher = this.createWatcher(rule);
      this.watchers.push(watcher);
      await watcher.register();
    }
  }

  /** @internal */
  start(): void {
    for (const watcher of this.watchers) {
      watcher.start();
    }
  }

  /** @internal */
  async stop(): Promise<void> {
    await Promise.all(this.watchers.map((watcher) => watcher.stop()));
  }

  private createWatcher(rule: InboxRule): InboxWatcher {
    const { database, launches } = this;
    try {
      const field = fileFieldOf(this.registry.get(rule.job), rule);
      const inbox = { rule, field, rows: new InboxRows(database, rule.name), launches };
      const source = this.sources.create(rule.from);
      return new InboxWatcher(inbox, source, database, this.secrets, this.settings.leaseSeconds * 1000);
    } catch (cause) {
      throw new TypeError(`The inbox "${rule.name}" is wrong. ${messageOf(cause)}`, { cause });
    }
  }

  private async describe({ name, report }: InboxEntity): Promise<Inbox> {
    const file = await new InboxRows(this.database, name).findLastLaunched();
    const launch = file?.executionId ? await this.executions.find(file.executionId) : null;
    const latest = launch && (await this.executions.latestOfInstance(launch.instanceId));
    const toIsoTime = (time: number | null = null) => (time === null ? null : new Date(time).toISOString());
    return {
      name,
      job: report.job,
      from: report.from,
      lastPolledAt: toIsoTime(report.lastPolledAt),
      waiting: report.waiting,
      lastFile: file?.name ?? null,
      lastFileAt: toIsoTime(file?.launchedAt),
      lastExecutionId: file?.executionId ?? null,
      lastStatus: latest?.status ?? null,
      failing: report.isFailing,
      lastProblem: report.lastProblem,
      lastProblemAt: toIsoTime(report.lastProblemAt),
    };
  }
}
