import type { FieldError } from './errors.js';
import type { InputReport } from './inputs.js';
import type { Json } from './json.js';
import type { Origin } from './reader.js';
import type { StoredFile, Totals, Transaction } from './run.js';
import type { BatchStatus, Outcome } from './status.js';

/** The part of a chunk step in which something happened. */
export type Phase = 'read' | 'process' | 'write';

/** What one step execution has committed, with Spring Batch's names. */
export interface StepCounters {
  /** Items read, failed reads left out. */
  readonly readCount: number;
  /** Items written: with one item to many, the many. */
  readonly writeCount: number;
  readonly filterCount: number;
  readonly readSkipCount: number;
  readonly processSkipCount: number;
  readonly writeSkipCount: number;
  readonly commitCount: number;
  /** Rollbacks, to savepoints too. */
  readonly rollbackCount: number;
}

/** How far a step has come. It is stored as JSON, and a restart continues from it. */
export interface Checkpoint {
  /** How many entries the reader has returned, or how many rounds the tasklet has run. */
  readonly position: number;
  readonly skipCount: number;
  readonly totals: Totals;
  readonly context: Readonly<Record<string, Json>>;
  readonly reader?: Json;
  readonly writer?: Json;
  /** Set once a tasklet has run its last round, or a partitioned step has stored its partitions. */
  readonly done?: true;
  /** Set while the rejects include those of a chunk that was rolled back at the skip limit. */
  readonly hasUncommittedRejects?: true;
}

/** A step execution as it is stored. Each partition has one of its own. */
export interface StepRecord {
  readonly id: string;
  readonly executionId: string;
  /** The step's name in the job. */
  readonly name: string;
  /** Counts the times that the flow came to this step, from 1. */
  readonly pass: number;
  /** Identifies the step's work across restarts. See `StepRun.streamKey`. */
  readonly streamKey: string;
  readonly partition: {
    /** The `streamKey` of the partitioned step. */
    readonly parentKey: string;
    readonly index: number;
    readonly label: string;
    readonly value: Json;
  } | null;
  /** Increases with each update, so that a commit whose response was lost is not made twice. */
  readonly version: number;
  readonly status: BatchStatus;
  readonly exitCode: string;
  readonly exitDescription: string;
  readonly counters: StepCounters;
  readonly totals: Totals;
  readonly checkpoint: Checkpoint;
  readonly warnings: readonly string[];
  readonly progress: number | null;
}

/** A record that was skipped. */
export interface RejectedRecord extends Origin {
  readonly step: string;
  readonly phase: Phase;
  /** The name of the error's class. */
  readonly kind: string;
  readonly errors: readonly FieldError[];
  /** The record's chunk passed the skip limit and was rolled back. The totals leave it out, and a restart reads it again. */
  readonly uncommitted?: true;
  /** The id of the correction that has loaded the record. */
  readonly correctedBy?: string;
}

/** An item that a check would have stored. */
export interface SampledItem {
  /** Names the entity or table that the item is for. It is empty for a writer that does not say. */
  readonly target: string;
  readonly json: string;
}

/** An instance stores two contexts: the job context, and the decisions that its flow has made. */
export type ContextScope = 'job' | 'flow';

/** What one commit saves. Steps of version 1 are new. */
export interface Changes {
  readonly steps?: readonly StepRecord[];
  /** These, and the three below, belong to the first of `steps`. */
  readonly rejects?: readonly RejectedRecord[];
  readonly dropsUncommittedRejects?: boolean;
  readonly inputs?: readonly InputReport[];
  readonly samples?: readonly SampledItem[];
  /** Values as JSON text; `undefined` deletes the key. */
  readonly contexts?: Partial<Record<ContextScope, ReadonlyMap<string, string | undefined>>>;
  /** Output files by name; `undefined` takes one off the list. */
  readonly files?: ReadonlyMap<string, StoredFile | undefined>;
  /** Ends the execution. */
  readonly outcome?: Outcome;
}

/** The transaction of a commit, as the engine sees it. */
export interface StoreTransaction extends Transaction {
  /** Runs `work`, and rolls back what it did if it throws. */
  savepoint<T>(work: () => Promise<T>): Promise<T>;
  /** Runs work that may call the job's code. It throws if that code ends the transaction, and warns if it writes outside. */
  aroundUserCode<T>(warn: (message: string) => void, work: () => Promise<T>): Promise<T>;
  /** Whether the transaction has a share of any database's connections, or waits for one. */
  readonly isHoldingPermit: boolean;
  /** Names, before the transaction's first use, the other databases that it may write to. */
  expectTargets(databases: ReadonlySet<object>): void;
}

/** The job repository, as the owner of one run sees it. */
export interface RunStore {
  /**
   * Commits what `work` wrote together with the changes that it returns, or nothing.
   * Throws an `Interruption` if the run has another owner by now.
   */
  commit(work: (transaction: StoreTransaction) => Promise<Changes>): Promise<void>;
  /** Throws an `Interruption` if the run has another owner by now. */
  assertOwner(): Promise<void>;
  getStep(id: string): Promise<StepRecord>;
  /** Finds the instance's latest execution of this pass of a step. */
  findStep(name: string, pass: number): Promise<StepRecord | undefined>;
  countStarts(name: string): Promise<number>;
  /** Lists the instance's steps and partitions that have committed a chunk or a round, or have launched a job. */
  findStepsWithCommits(): Promise<Pick<StepRecord, 'name' | 'streamKey'>[]>;
  /** Finds the latest execution of each partition, in the order of their indexes. */
  findPartitions(parentKey: string): Promise<StepRecord[]>;
  loadContext(scope: ContextScope): Promise<Record<string, Json>>;
  listFiles(): AsyncIterable<StoredFile>;
  newId(): string;
}

/** Commits changes in a transaction of their own. */
export function saveChanges(store: RunStore, changes: Changes): Promise<void> {
  return store.commit(() => Promise.resolve(changes));
}
