import { Injectable } from '@nestjs/common';
import type { JobBuilder } from '../../core/builder/job-builder.js';
import type { JobTypes } from '../../core/run.js';
import type { MigrationClass } from '../../database/migrate.js';

/** A provider that defines a job. `define` is called once, when the application starts. */
export interface JobProvider {
  define(): Pick<JobBuilder<JobTypes>, 'isJob'>;
}

/** What a job needs of the application. */
export interface BatchJobOptions {
  /** For tables of the job's own in the repository's database. They run at start-up, one process at a time. */
  readonly migrations?: readonly MigrationClass[];
}

const JOB_METADATA_KEY = 'chunkwise:job';

/**
 * Marks a provider whose `define()` returns a job.
 *
 * @example
 * ```ts
 * import { BatchJob, job } from 'chunkwise';
 * import { sqlTasklet } from 'chunkwise/sql';
 *
 * @BatchJob()
 * export class ClearCartsJob {
 *   define() {
 *     return job('clear-carts').step('clear', (step) => step.tasklet(sqlTasklet('DELETE FROM cart')));
 *   }
 * }
 * ```
 */
export function BatchJob(options: BatchJobOptions = {}) {
  return (target: new (...args: never[]) => JobProvider): void => {
    Reflect.defineMetadata(JOB_METADATA_KEY, options, target);
    Injectable()(target);
  };
}

/** The options of a class that is marked with `@BatchJob`, or nothing for any other value. */
export function batchJobOptionsOf(type: unknown): BatchJobOptions | undefined {
  return typeof type === 'function'
    ? (Reflect.getMetadata(JOB_METADATA_KEY, type) as BatchJobOptions | undefined)
    : undefined;
}
