import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Database } from '../../database/database.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import type { ScheduleEntity } from '../../repository/entities/schedule.entity.js';
import { loadExecution } from '../../repository/execution-views.js';
import { NotificationRows } from '../../repository/notifications.js';
import { Secrets } from '../../core/secrets.js';
import { describeEnding, describeRefusedTick } from './chat-text.js';
import { NotifyRules } from './notify-rules.js';

/** Stores notifications in the transaction that makes them true, so that neither is stored without the other. */
@Injectable()
export class Outbox {
  private readonly rows: NotificationRows;

  constructor(
    private readonly rules: NotifyRules,
    private readonly secrets: Secrets,
    database: Database,
  ) {
    this.rows = new NotificationRows(database);
  }

  async addEnding(manager: EntityManager, ended: JobExecutionEntity): Promise<void> {
    const endpoints = this.rules.endpointsFor(ended.jobName, ended.status);
    if (endpoints.length === 0 || ended.purpose === 'check') {
      return;
    }
    const loaded = await loadExecution(manager, ended);
    const execution = { ...this.withRedactedReason(loaded), steps: loaded.steps.map(this.withRedactedReason) };
    const type = `execution.${execution.status.toLowerCase()}`;
    const body = JSON.stringify({ type, timestamp: execution.endedAt, text: describeEnding(execution), execution });
    const notification = { instanceId: ended.instanceId, executionId: ended.id, type, body };
    await this.rows.add(
      manager,
      endpoints.map((endpoint) => ({ ...notification, endpoint })),
    );
  }

  async addRefusedTick(manager: EntityManager, { name, jobName }: ScheduleEntity, cause: string): Promise<void> {
    const type = 'schedule.refused';
    const problem = this.secrets.redact(cause);
    const body = JSON.stringify({
      type,
      timestamp: new Date().toISOString(),
      text: describeRefusedTick(name, jobName, problem),
      execution: null,
      schedule: { name, job: jobName, problem },
    });
    const notification = { instanceId: null, executionId: null, type, body };
    await this.rows.add(
      manager,
      this.rules.endpointsFor(jobName, 'FAILED').map((endpoint) => ({ ...notification, endpoint })),
    );
  }

  private readonly withRedactedReason = <Ended extends { exitDescription: string }>(ended: Ended): Ended => ({
    ...ended,
    exitDescription: this.secrets.redact(ended.exitDescription),
  });
}
