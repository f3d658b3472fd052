import type { ChunkBody, ChunkOptions, Partitioning, StepDefinition } from '../definition.js';
import { checkWholeNumber, type ErrorClass, type RetryRule, type SkipRule } from '../faults.js';
import type { Awaitable } from '../json.js';
import type { StepListener } from '../listeners.js';
import type { StepRun, StepTypes } from '../run.js';
import type { RejectedRecord } from '../store.js';
import { findTimeLimitProblem } from '../time-limit.js';
import type { WriterTarget } from '../writer.js';

/** A complete step, whose settings can still be changed. */
export class StepSettings<T extends StepTypes, In = never, Out = never> {
  /** @internal */
  definition: StepDefinition;

  /** @internal */
  constructor(name: string, partitioning: Partitioning | undefined, body: StepDefinition['body']) {
    this.definition = { name, partitioning, body, listeners: [], retry: [], allowStartIfComplete: false };
  }

  /** Adds listeners. In a partitioned step they are called for each partition. */
  listener(...listeners: StepListener<In, Out, T>[]): this {
    return this.updateDefinition({ listeners: [...this.definition.listeners, ...listeners] });
  }

  /** Adds a retry rule. For a tasklet, the round is tried again. */
  retry(rule: RetryRule<T>): this {
    return this.updateDefinition({ retry: [...this.definition.retry, rule] });
  }

  /** How often the step may be started in one instance. Resuming after a crash does not count. */
  startLimit(limit: number): this {
    return this.updateDefinition({
      startLimit: checkWholeNumber(limit, 1, `startLimit in the step "${this.definition.name}"`),
    });
  }

  /**
   * Past this many seconds from the step's start, the run is signalled and fails. It can be restarted. The partitions
   * of a step share its time.
   *
   * @example
   * step.tasklet(({ signal }) => reports.refresh({ signal })).timeLimit(600)
   */
  timeLimit(seconds: number): this {
    const problem = findTimeLimitProblem(seconds);
    if (problem) {
      throw new RangeError(`timeLimit in the step "${this.definition.name}" is wrong. ${problem}`);
    }
    return this.updateDefinition({ timeLimitSeconds: seconds });
  }

  /** Makes a restart run the step again, from the beginning, although it had completed. */
  allowStartIfComplete(): this {
    return this.updateDefinition({ allowStartIfComplete: true });
  }

  /** @internal */
  protected updateDefinition(changes: Partial<StepDefinition>): this {
    this.definition = { ...this.definition, ...changes };
    return this;
  }
}

/** A complete chunk step, whose settings can still be changed. */
export class ChunkStepSettings<T extends StepTypes, In, Out> extends StepSettings<T, In, Out> {
  /** Says when a chunk closes. */
  chunk(options: ChunkOptions<T>): this {
    return this.updateBody(({ chunk }) => ({ chunk: { ...chunk, ...(options as ChunkOptions) } }));
  }

  /** Adds a skip rule. Without any, the first bad record fails the step. */
  skip(rule: SkipRule<T>): this {
    return this.updateBody(({ skip }) => ({ skip: [...skip, rule] }));
  }

  /** Also gives the rejects of these kinds to a writer, in the chunk's transaction. The first route that matches wins. */
  routeRejects(on: readonly ErrorClass[], factory: (run: StepRun<T>) => Awaitable<WriterTarget<RejectedRecord>>): this {
    const route = { on, writer: factory as ChunkBody['writer'] };
    return this.updateBody(({ rejectRoutes }) => ({ rejectRoutes: [...rejectRoutes, route] }));
  }

  /**
   * When the writer throws one of these, what it wrote stays, its items count as written, and a warning is added.
   * When a transactional processor does, what it wrote stays and the record goes to the skip rules.
   */
  noRollback(...errors: ErrorClass[]): this {
    return this.updateBody(({ noRollback }) => ({ noRollback: [...noRollback, ...errors] }));
  }

  /** Runs the processors inside the transaction, and again, on the items as they were read, after a rollback. */
  processorTransactional(): this {
    return this.updateBody(() => ({ processorTransactional: true }));
  }

  private updateBody(changes: (body: ChunkBody) => Partial<ChunkBody>): this {
    const body = this.definition.body as ChunkBody;
    return this.updateDefinition({ body: { ...body, ...changes(body) } });
  }
}
