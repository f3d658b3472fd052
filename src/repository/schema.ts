import type { MigrationClass } from '../database/migrate.js';
import { ChildLinkEntity } from './entities/child-link.entity.js';
import { ClusterEntity } from './entities/cluster.entity.js';
import { ContextEntity } from './entities/context.entity.js';
import { CorrectionEntity } from './entities/correction.entity.js';
import { DeletionEntity } from './entities/deletion.entity.js';
import { InboxEntity, InboxFileEntity } from './entities/inbox.entity.js';
import { InputEntity } from './entities/input.entity.js';
import { JobExecutionEntity } from './entities/job-execution.entity.js';
import { JobInstanceEntity } from './entities/job-instance.entity.js';
import { LogLineEntity } from './entities/log-line.entity.js';
import { NotificationEntity } from './entities/notification.entity.js';
import { OutputFileEntity } from './entities/output-file.entity.js';
import { RejectEntity } from './entities/reject.entity.js';
import { ScheduleEntity } from './entities/schedule.entity.js';
import { StepExecutionEntity } from './entities/step-execution.entity.js';
import { WorkEntity } from './entities/work.entity.js';
import { AddLogsAndNotifications } from './migrations/add-logs-and-notifications.js';
import { CreateRepository } from './migrations/create-repository.js';
import { DescribeImports } from './migrations/describe-imports.js';
import { LinkChildJobs } from './migrations/link-child-jobs.js';
import { RecordCorrections } from './migrations/record-corrections.js';
import { StoreLaunchContext } from './migrations/store-launch-context.js';
import { WatchInboxes } from './migrations/watch-inboxes.js';

/** The repository's entities, for the `entities` of a data source that Chunkwise shares with its host. */
export const BATCH_ENTITIES: readonly (new () => object)[] = [
  JobInstanceEntity,
  JobExecutionEntity,
  StepExecutionEntity,
  ContextEntity,
  RejectEntity,
  OutputFileEntity,
  WorkEntity,
  ScheduleEntity,
  DeletionEntity,
  ClusterEntity,
  ChildLinkEntity,
  CorrectionEntity,
  InputEntity,
  InboxEntity,
  InboxFileEntity,
  LogLineEntity,
  NotificationEntity,
];

/** The migrations that make the repository's tables, in order. A released one is never edited. */
export const REPOSITORY_MIGRATIONS: readonly MigrationClass[] = [
  CreateRepository,
  LinkChildJobs,
  DescribeImports,
  StoreLaunchContext,
  RecordCorrections,
  AddLogsAndNotifications,
  WatchInboxes,
];
