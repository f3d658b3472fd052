/** The format of scenarios/*.json, which bench/spring-batch reads too. */
export interface Scenario extends JobSpec {
  name: string;
  /** "launch KEY NOTE" (only the key identifies), "next" (by incrementer), "restart" or "abandon". One launch by default. */
  actions?: string[];
  /** Steps run side by side, so they are compared by name and not in order. */
  parallel?: boolean;
  /** The outcome lists each call of the processor. */
  countProcessing?: boolean;
}

export interface JobSpec {
  flow: NodeSpec[];
  restartable?: boolean;
  incrementer?: boolean;
  listeners?: ListenerSpec[];
}

/** A decider, sub-flow, split or job where it has that member; a chunk step where it has `items`; else a tasklet. */
export interface NodeSpec {
  name: string;
  /** Pattern to a node's name, "@end", "@end CODE", "@fail" or "@stop NAME". Without it, the next node follows. */
  on?: Record<string, string>;
  /** The answer for each call; the last one stays. */
  decide?: string[];
  flow?: NodeSpec[];
  split?: NodeSpec[][];
  job?: JobSpec;

  /** Item n has the amount 100 n, to which the processor adds 10. Partition p has the items from 10 p + 1. */
  items?: number;
  /** 3 by default. */
  chunkSize?: number;
  partitions?: number;
  filter?: number[];
  changeInPlace?: boolean;
  /** Asks Spring Batch for what Chunkwise does by default: no second processing after a rollback. */
  processOnce?: boolean;
  skip?: { on: string[]; limit: number };
  retry?: { on: string[]; limit: number };

  /** Each round writes its number, or with `recall` what an earlier step put in the job context. */
  rounds?: number;
  remember?: number;
  recall?: boolean;

  faults?: Fault[];
  /** In the first action, a stop is asked for at this item or round. */
  stopAt?: number;
  /** What `afterStep` returns each time; the last one stays. */
  exitCodes?: string[];
  listeners?: ListenerSpec[];
  startLimit?: number;
  allowStartIfComplete?: boolean;
}

/** Strikes at one item or round: always, or the first `times` times, or during one action (from 1). */
export interface Fault extends Partial<Record<'read' | 'process' | 'write' | 'round' | 'close', number>> {
  /** Bad by default. Worse is its subclass, and Bug a null dereference. */
  error?: 'Bad' | 'Worse' | 'CausedByBad' | 'Flaky' | 'Other' | 'Bug';
  times?: number;
  action?: number;
}

export interface ListenerSpec {
  name?: string;
  /** The hooks whose calls go into the outcome's events. */
  hooks?: string[];
  throwIn?: string;
  exitCode?: string;
}
