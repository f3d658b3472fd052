import type { FileCount, JobDefinition, JobOptions, UndoDefinition, UndoReplay } from '../definition.js';
import { findFlowProblems } from '../flow/graph.js';
import { findCorrectionProblems } from '../follow-ups/correction-job.js';
import { findUndoProblems } from '../follow-ups/undo-job.js';
import type { JobListener } from '../listeners.js';
import type { JobTypes, StoredFile } from '../run.js';
import { findTimeLimitProblem } from '../time-limit.js';
import { FlowBuilder, type SubFlow } from './flow-builder.js';
import type { With } from './step-builder.js';

/** `run.files`, from what the job declares. */
type FilesOf<Files extends Record<string, FileCount>> = {
  readonly [Name in keyof Files]: {
    one: StoredFile;
    optional: StoredFile | undefined;
    many: readonly StoredFile[];
  }[Files[Name]];
};

/** The steps that take a launch back. They get its parameters and its `run.instanceId`, but no files. */
export type UndoSteps<T extends JobTypes = JobTypes> = SubFlow<T> & {
  /** @internal */
  readonly replay?: UndoReplay;
  /** @internal */
  readonly findsTargets?: boolean;
};

const JOB_NAME = /^[A-Za-z0-9][\w.-]{0,99}$/;

/** What `job()` returns, and what a job's `define()` returns. */
export class JobBuilder<T extends JobTypes> extends FlowBuilder<T> {
  /** Tells a whole job from a part of one. */
  readonly isJob = true;
  private readonly listeners: object[] = [];
  private undoDefinition?: UndoDefinition;

  /** @internal */
  constructor(private readonly options: Omit<JobDefinition, 'flow' | 'listeners'>) {
    super();
  }

  /** Declares the type of `run.jobContext`. */
  context<Context extends object>(): JobBuilder<With<T, 'jobContext', Context>> {
    return this as JobBuilder<JobTypes>;
  }

  /** Adds listeners of the job and of all its steps. */
  listener(...listeners: JobListener<T>[]): this {
    this.listeners.push(...listeners);
    return this;
  }

  /**
   * Declares how a launch and its corrections are taken back: by `recordedUndo`, `entityUndo`, or steps of your own.
   * @param options.cannotUndo Says why a launch with these parameters cannot be undone, if it cannot.
   *
   * @example
   * builder.undo((flow) =>
   *   flow.step('delete', (step) =>
   *     step
   *       .read(({ instanceId }) => entityReader(Order, { where: { instanceId } }))
   *       .write(() => entityWriter(Order, { mode: 'delete' })),
   *   ),
   * );
   */
  undo(
    steps: UndoSteps<T>,
    options: { readonly cannotUndo?: (parameters: T['parameters']) => string | undefined } = {},
  ): this {
    const builder = new FlowBuilder<T>();
    steps(builder);
    const { replay, findsTargets } = steps;
    this.undoDefinition = { flow: builder.toFlow(), replay, findsTargets, cannotUndo: options.cannotUndo };
    return this;
  }

  /** @internal */
  toDefinition(): JobDefinition {
    const { name, concurrency = 1, loopLimit = 1, timeLimitSeconds = 1 } = this.options;
    const flow = this.toFlow();
    const definition = { ...this.options, flow, listeners: this.listeners, undo: this.undoDefinition };
    const problems = [
      ...findFlowProblems(flow),
      ...findCorrectionProblems(definition),
      ...findUndoProblems(definition),
    ];
    if (!JOB_NAME.test(name)) {
      problems.push('Its name must be up to 100 letters, digits, ".", "_" and "-".');
    }
    if (!Number.isInteger(concurrency) || concurrency < 1) {
      problems.push('concurrency must be a whole number from 1.');
    }
    if (!(loopLimit >= 1)) {
      problems.push('loopLimit must be 1 or more.');
    }
    const timeLimitProblem = findTimeLimitProblem(timeLimitSeconds);
    if (timeLimitProblem) {
      problems.push(timeLimitProblem);
    }
    if (problems.length > 0) {
      throw new TypeError(`The job "${name}" cannot be run. ${problems.join(' ')}`);
    }
    return definition;
  }
}

/**
 * Begins the definition of a job.
 *
 * @example
 * ```ts
 * import { job, RecordError } from 'chunkwise';
 * import { csvReader } from 'chunkwise/files';
 * import { tableWriter } from 'chunkwise/sql';
 *
 * job('import-products', { files: { file: 'one' } }).step('load', (step) =>
 *   step
 *     .read(({ files }) => csvReader(files.file))
 *     .process((row) => ({ ...row, sku: row.sku?.toUpperCase() }))
 *     .write(() => tableWriter('product'))
 *     .skip({ on: [RecordError], limit: 100 }),
 * );
 * ```
 */
export function job<
  Parameters extends object = object,
  const Files extends Record<string, FileCount> = Record<never, FileCount>,
>(
  name: string,
  options: JobOptions<Parameters, Files> = {},
): JobBuilder<{ parameters: Readonly<Parameters>; files: FilesOf<Files>; jobContext: object }> {
  return new JobBuilder({ ...options, name });
}
