import type { Environment } from '../environment.js';
import { FatalError } from '../errors.js';
import { serializeState } from '../json.js';
import { Listeners } from '../listeners.js';
import type { StepRun, StoredFile } from '../run.js';
import { snapshot } from '../snapshot.js';
import type { Checkpoint, RejectedRecord, StepRecord, StoreTransaction } from '../store.js';
import { JobContext, replaceContents } from './job-context.js';
import { addCounts, displayName, nextVersionOf } from './records.js';
import { STEP_ATTEMPT, StepAttempt } from './step-attempt.js';
import { StepNotes } from './step-notes.js';

const MAX_WARNINGS = 100;
const MAX_WARNING_LENGTH = 1000;

/** What a commit changes in its step. Contexts, warnings and output files are added by the session. */
export interface StepUpdate {
  readonly record?: Partial<StepRecord>;
  readonly checkpoint?: Partial<Checkpoint>;
  readonly rejects?: readonly RejectedRecord[];
  readonly dropsUncommittedRejects?: boolean;
  readonly partitions?: readonly StepRecord[];
}

/** A running step execution. It holds the committed record, the uncommitted changes, and the `run` that user code sees. */
export class StepSession {
  readonly run: StepRun;
  attempt: StepAttempt;
  listeners = new Listeners([]);
  /** The value of `run.partition`. */
  partition: unknown;

  rollbacksSinceCommit = 0;
  /** The bad records of a chunk that has passed the skip limit. They are saved with the step's failure. */
  uncommittedRejects: readonly RejectedRecord[] = [];
  private readonly notes = new StepNotes(() => this.run.transaction);
  private readonly jobContext = new JobContext();
  private readonly stepContext: Record<string, unknown> = {};
  /** The output files added since the last commit, and `undefined` for those removed. */
  private readonly files = new Map<string, StoredFile | undefined>();
  private readonly warnings: Set<string>;

  constructor(
    readonly environment: Environment,
    public record: StepRecord,
  ) {
    this.warnings = new Set(record.warnings);
    this.partition = record.partition?.value;
    this.attempt = this.createAttempt();
    this.run = StepSession.createRun(this);
  }

  /** Discards everything that is not committed, as a crash would. */
  async reload(): Promise<void> {
    const { store } = this.environment;
    this.record = await store.getStep(this.record.id);
    this.jobContext.reset(await store.loadContext('job'));
    replaceContents(this.stepContext, this.record.checkpoint.context);
    this.files.clear();
    this.attempt = this.createAttempt();
  }

  /** Registers the hooks of readers, writers or a tasklet. The step has begun by then, so this calls their `beforeStep`. */
  async addListeners(...components: object[]): Promise<void> {
    const { all, added } = this.listeners.extend(components);
    this.listeners = all;
    await added.hook('beforeStep')?.(this.run);
  }

  /** Runs `work` in a transaction and commits it together with the step's state. */
  async commit(work: (transaction: StoreTransaction) => Promise<StepUpdate>): Promise<void> {
    // The state in memory changes only once the commit has succeeded.
    let markSaved = () => {};
    try {
      await this.environment.store.commit(async (transaction) => {
        this.attempt.transaction = transaction;
        transaction.expectTargets(this.attempt.targets);
        this.restoreStateOnRollback(transaction);
        // A closure made here would hold `work`, and so the chunk, for as long as anything refers to the transaction.
        const warn = this.warnAsStep.bind(this);
        const update = await transaction.aroundUserCode(warn, () => work(transaction));
        const nextRecord = this.buildNextRecord(update);
        const jobContextChanges = this.jobContext.changes();
        const notes = this.notes.unsaved();
        markSaved = () => {
          this.notes.markSaved(notes);
          this.record = nextRecord;
          this.rollbacksSinceCommit = 0;
          this.jobContext.markSaved(jobContextChanges);
          this.files.clear();
        };
        const steps = [nextRecord, ...(update.partitions ?? [])];
        const { rejects, dropsUncommittedRejects } = update;
        const contexts = { job: jobContextChanges };
        return { steps, rejects, dropsUncommittedRejects, ...notes, contexts, files: this.files };
      });
    } catch (error) {
      throw this.environment.translate(error);
    } finally {
      this.attempt.transaction = undefined;
    }
    markSaved();
  }

  /** Commits an update in a transaction of its own. */
  save(update: StepUpdate): Promise<void> {
    return this.commit(() => Promise.resolve(update));
  }

  /** Makes a rollback also undo later changes to the contexts and to the list of output files. */
  restoreStateOnRollback(transaction: StoreTransaction): void {
    transaction.onRollback(snapshot(this.jobContext.values, this.stepContext, this.files));
  }

  private warnAsStep(message: string): void {
    this.warn(`${this.run.stepName}: ${message}`);
  }

  private createAttempt(): StepAttempt {
    const assertOwner = () => this.environment.store.assertOwner();
    return new StepAttempt(this.record.streamKey, () => this.record.checkpoint.reader, this.notes, assertOwner);
  }

  private buildNextRecord({ record, checkpoint }: StepUpdate): StepRecord {
    const state = { ...this.record.checkpoint, ...checkpoint, context: this.stepContext };
    return nextVersionOf(this.record, {
      ...record,
      counters: addCounts(record?.counters ?? this.record.counters, { rollbackCount: this.rollbacksSinceCommit }),
      checkpoint: JSON.parse(serializeState(state, `The checkpoint of ${this.run.stepName}`)) as Checkpoint,
      warnings: [...this.warnings],
    });
  }

  private warn(text: string): void {
    const message = this.environment.redact(text);
    const isOverLimit = this.warnings.size >= MAX_WARNINGS && !this.warnings.has(message);
    const warning = isOverLimit
      ? `${this.run.stepName}: more warnings are left out`
      : message.slice(0, MAX_WARNING_LENGTH);
    this.warnings.add(warning);
  }

  private static createRun(session: StepSession): StepRun {
    const { run, folders, store } = session.environment;
    const stepRun: StepRun & { readonly [STEP_ATTEMPT]: StepAttempt } = {
      ...run,
      stepName: displayName(session.record),
      streamKey: session.record.streamKey,
      jobContext: session.jobContext.values,
      stepContext: session.stepContext,
      output: {
        ...folders,
        add: (file) => {
          session.files.set(file.name, file);
        },
        remove: (name) => {
          session.files.set(name, undefined);
        },
        list: () => store.listFiles(),
      },
      warn: (message) => session.warn(message),
      get [STEP_ATTEMPT]() {
        return session.attempt;
      },
      get partition() {
        return session.partition;
      },
      get totals() {
        return session.record.checkpoint.totals;
      },
      get transaction() {
        if (session.attempt.transaction) {
          return session.attempt.transaction;
        }
        throw new FatalError(
          'No transaction is open here. There is one in writers, write and skip hooks, tasklets, and in processors of a step with processorTransactional().',
        );
      },
    };
    // The getter can throw, so it is hidden from code that spreads or logs a run.
    return Object.defineProperty(stepRun, 'transaction', { enumerable: false });
  }
}
