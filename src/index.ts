export type { FlowBuilder, SubFlow, Transition } from './core/builder/flow-builder.js';
export type { ItemProcessor, ProcessingStep, ReadingStep } from './core/builder/item-steps.js';
export { job, type JobBuilder } from './core/builder/job-builder.js';
export type { StepBuilder } from './core/builder/step-builder.js';
export type { ChunkStepSettings, StepSettings } from './core/builder/step-settings.js';
export type {
  ChunkOptions,
  FileCount,
  InputRecord,
  ItemSource,
  JobOptions,
  Page,
  ScheduleOptions,
  Tasklet,
} from './core/definition.js';
export {
  ConstraintError,
  FatalError,
  type FieldError,
  InvalidCursorError,
  InvalidRecordError,
  RecordError,
  TransientError,
} from './core/errors.js';
export type { ErrorClass, RetryRule, Setting, SkipRule } from './core/faults.js';
export type { InputDescription, WantedColumn } from './core/inputs.js';
export type { Awaitable, Json } from './core/json.js';
export type { ChunkResult, JobListener, StepListener, StepResult } from './core/listeners.js';
export {
  BadRecord,
  type ItemReader,
  type Origin,
  type ReadBatch,
  type ReadBudget,
  type ReaderSource,
} from './core/reader.js';
export { EncodedRow, type RowEncoding } from './core/encoded-row.js';
export type {
  JobRun,
  JobTypes,
  LaunchContext,
  OutputFiles,
  ProviderToken,
  StepRun,
  StepTypes,
  StoredFile,
  Totals,
  Transaction,
} from './core/run.js';
export { mapWriter, writeToAll, writeToOneOf } from './core/writers/composite-writers.js';
export { lookup, type Lookup, type LookupOptions } from './core/lookup.js';
export { readInTurn } from './core/readers/read-in-turn.js';
export type { StandardSchema, StandardSchemaIssue, StandardSchemaResult } from './core/standard-schema.js';
export type { BatchStatus, Outcome } from './core/status.js';
export type { Phase, RejectedRecord, StepCounters } from './core/store.js';
export type { UploadedFile } from './core/uploaded-file.js';
export type { ItemPosition, ItemWriter, Refusal, WriteContext, WriterTarget } from './core/writer.js';
export type { MigrationClass } from './database/migrate.js';
export { entityManagerOf, joinTransaction, outsideTransaction } from './database/host/join-transaction.js';
export type { HostTransaction } from './database/host/caller-transaction.js';
export { joinablePool } from './database/host/joinable-pool.js';
export type { ApiKey } from './http/http-settings.js';
export type { RouteOptions } from './http/http.module.js';
export { withJobOperations } from './http/openapi/job-operations.js';
export { BatchJob, type BatchJobOptions, type JobProvider } from './launch/registry/batch-job.decorator.js';
export type { Caller } from './launch/access/actor.js';
export {
  JobLauncher,
  type JoinableLaunchRequest,
  type LaunchFile,
  type LaunchRequest,
} from './launch/requests/job-launcher.js';
export { type BatchHealth, BatchHealthIndicator } from './launch/health-indicator.js';
export { type EndListener, JobEvents } from './launch/job-events.js';
export type { NotifyRule } from './launch/notifications/notify-rules.js';
export type { UndoSteps } from './core/builder/job-builder.js';
export type { CorrectionRequest } from './launch/follow-ups/correction-request.js';
export type { LaunchFollowUps } from './launch/follow-ups/follow-ups.js';
export type { TablePage, TableQuery } from './launch/operator/table-list.js';
export { JobOperator } from './launch/operator/job-operator.js';
export type { PageQuery } from './launch/operator/page-query.js';
export type { TemplateFormat } from './launch/operator/templates.js';
export type { JobDescription } from './launch/registry/job-registry.js';
export { BatchRequestError, type BatchRequestReason } from './launch/requests/request-error.js';
export { currentRun, type RunContext } from './launch/run/run-context.js';
export type { InboxOptions } from './launch/inboxes/inbox-rules.js';
export { type Inbox, JobInboxes } from './launch/inboxes/job-inboxes.js';
export { JobSchedules, type ScheduleRequest } from './launch/schedules/job-schedules.js';
export type { Schedule } from './launch/schedules/schedule.js';
export type { BatchModuleExtras, BatchOptions } from './module/batch-options.js';
export { type BatchAsyncOptions, BatchModule } from './module/batch.module.js';
export { BatchLogger } from './observability/batch-logger.js';
export { BatchMetrics } from './observability/batch-metrics.js';
export type { Execution, StepExecution } from './repository/execution-types.js';
export type { ExecutionFilter } from './repository/execution-repository.js';
export type { RejectCause } from './repository/reject-causes.js';
export type { LogLine } from './repository/log-lines.js';
export type { NotificationDelivery } from './repository/notifications.js';
export type { RejectFilter } from './repository/reject-pages.js';
export { BATCH_ENTITIES } from './repository/schema.js';
export type { ParameterSchema, ParametersSchema } from './schema/parameters/parameters-schema.js';
