import { JournalIndex } from '../database/undo-journals.js';
import { Dispatcher } from './dispatch/dispatcher.js';
import { RunningLimit } from './dispatch/running-limit.js';
import { FollowUps } from './follow-ups/follow-ups.js';
import { PurposeJobs } from './follow-ups/purpose-jobs.js';
import { StoredJournalIndex } from './follow-ups/stored-journal-index.js';
import { Health } from './health.js';
import { BatchHealthIndicator } from './health-indicator.js';
import { JobEvents } from './job-events.js';
import { Lifecycle } from './lifecycle.js';
import { RunLogs } from './logs/run-logs.js';
import { Notifier } from './notifications/notifier.js';
import { Outbox } from './notifications/outbox.js';
import { ExecutionResults } from './operator/execution-results.js';
import { JobOperator } from './operator/job-operator.js';
import { QueueDispatch } from './queue/queue-dispatch.js';
import { JobRegistry } from './registry/job-registry.js';
import { JobLauncher } from './requests/job-launcher.js';
import { JoinedLaunches } from './requests/joined-launches.js';
import { Launches } from './requests/launches.js';
import { ReusedUploads } from './requests/reused-uploads.js';
import { StorageLimit } from './requests/storage-limit.js';
import { Housekeeper } from './retention/housekeeper.js';
import { Orphans } from './retention/orphans.js';
import { Retention } from './retention/retention.js';
import { RunEvents } from './run-events.js';
import { ChildJobs } from './run/child-jobs.js';
import { Environments } from './run/environments.js';
import { Executor } from './run/executor.js';
import { Runner } from './run/runner.js';
import { Stops } from './run/stops.js';
import { JobInboxes } from './inboxes/job-inboxes.js';
import { JobSchedules } from './schedules/job-schedules.js';
import { Scheduler } from './schedules/scheduler.js';

/** The classes of this folder that Nest instantiates. */
export const LAUNCH_PROVIDERS = [
  JobRegistry,
  RunEvents,
  StorageLimit,
  Launches,
  ReusedUploads,
  JoinedLaunches,
  JobLauncher,
  JobEvents,
  FollowUps,
  PurposeJobs,
  { provide: JournalIndex, useClass: StoredJournalIndex },
  ExecutionResults,
  JobOperator,
  QueueDispatch,
  JobSchedules,
  Scheduler,
  JobInboxes,
  Retention,
  Orphans,
  Housekeeper,
  Outbox,
  Notifier,
  RunLogs,
  Stops,
  ChildJobs,
  Environments,
  Executor,
  Runner,
  RunningLimit,
  Dispatcher,
  Health,
  BatchHealthIndicator,
  Lifecycle,
];
