import { Injectable } from '@nestjs/common';
import { Secrets } from '../../core/secrets.js';
import { Database } from '../../database/database.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';
import { LaunchSettings } from '../launch-settings.js';
import { withinRun } from '../run/run-context.js';
import { captureNestLogger } from './capture.js';
import { RunLog } from './run-log.js';

/** Gives each run a stored log, unless `keepLogs` is off. */
@Injectable()
export class RunLogs {
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly settings: LaunchSettings,
  ) {}

  /** Runs `work`, and stores what is logged inside it in the execution's log. */
  async keepDuring(
    { id: executionId, instanceId, jobName }: JobExecutionEntity,
    work: () => Promise<void>,
  ): Promise<void> {
    if (!this.settings.keepLogs) {
      return work();
    }
    captureNestLogger();
    const log = new RunLog(this.database, this.secrets, { instanceId, executionId });
    try {
      await withinRun({ jobName, executionId }, work, log);
    } finally {
      await log.close();
    }
  }
}
