import { Injectable } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { JobBuilder } from '../../core/builder/job-builder.js';
import type { FileCount, JobDefinition } from '../../core/definition.js';
import { allSteps } from '../../core/flow/graph.js';
import type { WantedColumn } from '../../core/inputs.js';
import type { MigrationClass } from '../../database/migrate.js';
import { parametersSchema, type ParametersSchema } from '../../schema/parameters/parameters-schema.js';
import type { RowType } from '../../schema/row-options.js';
import { rowSchemaOf } from '../../schema/row-schema-of.js';
import { wantedColumnsOf } from '../../schema/rows/wanted-columns.js';
import { batchJobOptionsOf, type JobProvider } from './batch-job.decorator.js';
import { BatchRequestError } from '../requests/request-error.js';

/** A job as `GET /jobs` shows it. */
export interface JobDescription {
  readonly name: string;
  readonly description: string;
  readonly parameters: ParametersSchema;
  readonly identifying: readonly string[];
  readonly files: Readonly<Record<string, FileCount>>;
  readonly steps: readonly string[];
  readonly restartable: boolean;
  /** Whether `GET /executions/:id/items` shows what it wrote. */
  readonly hasItems: boolean;
  /** Whether `POST /jobs/:name/checks` can try a file without loading it. */
  /** Whether corrected rejects can join a launch. */
  readonly correctable?: boolean;
  /** Whether the job declares an undo. It may still refuse that for a launch. */
  readonly undoable?: boolean;
  readonly checkable?: boolean;
  /** The columns that it wants in its file, if it declares a `row`. */
  readonly columns?: readonly WantedColumn[] | null;
  readonly role: string | null;
  /** Why it cannot be launched here, if it cannot. */
  readonly unavailable: string | null;
}

/** A job's definition, with the migrations that its `@BatchJob` names. */
export interface RegisteredJob extends JobDefinition {
  readonly migrations: readonly MigrationClass[];
}

/** The jobs among the application's providers, however those were provided. */
@Injectable()
export class JobRegistry {
  private jobs?: ReadonlyMap<string, RegisteredJob>;

  constructor(private readonly discovery: DiscoveryService) {}

  all(): RegisteredJob[] {
    return [...this.jobsByName().values()];
  }

  find(name: string): RegisteredJob | undefined {
    return this.jobsByName().get(name);
  }

  get(name: string): RegisteredJob {
    const job = this.find(name);
    if (job) {
      return job;
    }
    const names = this.all().map((each) => each.name);
    throw new BatchRequestError('not-found', `No job is named "${name}". There are: ${names.join(', ') || 'none'}.`);
  }

  /** The jobs that a job runs as steps, at any depth. */
  descendantsOf(job: JobDefinition): RegisteredJob[] {
    const children = allSteps(job.flow).flatMap(({ body }) => (body.kind === 'job' ? this.get(body.jobName) : []));
    return children.flatMap((child) => [child, ...this.descendantsOf(child)]);
  }

  /** The names of the jobs that this process can run. */
  runnable(): string[] {
    return this.all()
      .filter((job) => !job.unavailable)
      .map((job) => job.name);
  }

  /** The jobs are discovered at the first use, when all providers exist. */
  private jobsByName(): ReadonlyMap<string, RegisteredJob> {
    this.jobs ??= this.discover();
    return this.jobs;
  }

  private discover(): Map<string, RegisteredJob> {
    const providers = new Set<JobProvider>();
    for (const wrapper of this.discovery.getProviders()) {
      const instance = wrapper.instance as Partial<JobProvider> | null | undefined;
      if (batchJobOptionsOf(wrapper.metatype) && (!wrapper.isDependencyTreeStatic() || wrapper.isTransient)) {
        throw new TypeError(`The job ${String(wrapper.name)} must be a singleton, and so must what it injects.`);
      }
      if (typeof instance === 'object' && batchJobOptionsOf(instance?.constructor)) {
        providers.add(instance as JobProvider);
      }
    }
    const jobs = [...providers].map(defineJob).sort((a, b) => (a.name < b.name ? -1 : 1));
    const duplicate = jobs.find(({ name }, index) => jobs[index + 1]?.name === name);
    if (duplicate) {
      throw new TypeError(`Two jobs are named "${duplicate.name}".`);
    }
    const byName = new Map(jobs.map((job) => [job.name, job]));
    for (const job of jobs) {
      assertValidChildJobs(job, byName, []);
    }
    return byName;
  }
}

function defineJob(provider: JobProvider): RegisteredJob {
  const builder = provider.define();
  if (!(builder instanceof JobBuilder)) {
    throw new TypeError(`${provider.constructor.name}.define() must return what job(…).step(…) returns.`);
  }
  return { ...builder.toDefinition(), migrations: batchJobOptionsOf(provider.constructor)?.migrations ?? [] };
}

/** Throws if a step runs a job that does not exist, or if a job runs itself, directly or through others. */
function assertValidChildJobs(job: JobDefinition, jobs: ReadonlyMap<string, JobDefinition>, parents: string[]): void {
  if (parents.includes(job.name)) {
    throw new TypeError(`The job "${job.name}" runs itself as a step.`);
  }
  for (const { name, body } of allSteps(job.flow)) {
    if (body.kind !== 'job') {
      continue;
    }
    const child = jobs.get(body.jobName);
    if (!child) {
      throw new TypeError(`The step "${name}" of "${job.name}" runs "${body.jobName}", which is no job.`);
    }
    assertValidChildJobs(child, jobs, [...parents, job.name]);
  }
}

/** Describes a job for clients. A parameter that the incrementer supplies is not listed as required. */
export function describeJob(job: JobDefinition): JobDescription {
  const schema = parametersSchema(job.parameters);
  const row = rowSchemaOf(job.row as RowType | undefined);
  const incremented = job.incrementer?.(undefined) ?? {};
  return {
    name: job.name,
    description: job.description ?? '',
    parameters: { ...schema, required: schema.required.filter((name) => !(name in incremented)) },
    identifying: job.identifying ?? [],
    files: job.files ?? {},
    steps: allSteps(job.flow).map(({ name }) => name),
    restartable: job.restartable ?? true,
    hasItems: job.items !== undefined,
    checkable: Boolean(job.checkable),
    columns: row ? wantedColumnsOf(row, job.requiredColumns) : null,
    correctable: Boolean(job.correctable),
    undoable: job.undo !== undefined,
    role: job.role ?? null,
    unavailable: job.unavailable ?? null,
  };
}
