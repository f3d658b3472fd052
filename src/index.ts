export type { FlowBuilder, SubFlow } from './core/builder/flow-builder.js';
export type { ItemProcessor } from './core/builder/item-steps.js';
export { job, type JobBuilder } from './core/builder/job-builder.js';
export type {
  ChunkOptions,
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
export type { RetryRule, SkipRule } from './core/faults.js';
export type { Json } from './core/json.js';
export type { ChunkResult, JobListener, StepListener, StepResult } from './core/listeners.js';
export {
  BadRecord,
  type ItemReader,
  type Origin,
  type ReadBatch,
  type ReadBudget,
  type ReaderSource,
} from './core/reader.js';
export type { JobRun, JobTypes, OutputFiles, StepRun, StepTypes, StoredFile, Totals, Transaction } from './core/run.js';
export { mapWriter, writeToAll, writeToOneOf } from './core/shapes/composite-writers.js';
export { readInTurn } from './core/shapes/read-in-turn.js';
export type { BatchStatus, Outcome } from './core/status.js';
export type { Phase, RejectedRecord, StepCounters } from './core/store.js';
export type { ItemPosition, ItemWriter, Refusal, WriteContext, WriterTarget } from './core/writer.js';
export { entityManagerOf } from './database/sql-transaction.js';
export type { ApiKey } from './http/http-settings.js';
export type { RouteOptions } from './http/http.module.js';
export { withJobOperations } from './http/openapi/job-operations.js';
export { BatchJob } from './launch/registry/batch-job.decorator.js';
export type { Caller } from './launch/requests/caller.js';
export { JobLauncher, type LaunchFile, type LaunchRequest } from './launch/requests/job-launcher.js';
export { JobOperator } from './launch/operator/job-operator.js';
export type { JobDescription } from './launch/registry/job-registry.js';
export { BatchRequestError } from './launch/requests/request-error.js';
export { currentRun } from './launch/run/run-context.js';
export { JobSchedules, type ScheduleRequest } from './launch/schedules/job-schedules.js';
export type { Schedule } from './launch/schedules/schedule.js';
export type { BatchModuleExtras, BatchOptions } from './module/batch-options.js';
export { type BatchAsyncOptions, BatchModule } from './module/batch.module.js';
export { BatchLogger } from './observability/batch-logger.js';
export { BatchMetrics } from './observability/batch-metrics.js';
export type { Execution, StepExecution } from './repository/execution.js';
export { BATCH_ENTITIES } from './repository/schema.js';
