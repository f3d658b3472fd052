import type { Json } from '../json.js';
import type { StepRun } from '../run.js';
import type { StoreTransaction } from '../store.js';
import type { StepNotes } from './step-notes.js';

/** Connectors find the attempt under this key of a run. It is copied along when a wrapper spreads the run. */
export const STEP_ATTEMPT = Symbol('stepAttempt');

/** Which call of an effect this is. A replay of the round gives each call the same numbers again. */
export interface EffectCall {
  /** Counts the tasklet's committed rounds. It is undefined outside a round, such as in a listener or a writer. */
  readonly round: number | undefined;
  /** Counts the earlier calls of the same effect in this round, or else in this attempt. */
  readonly occurrence: number;
}

/** What the engine and the connectors share while a step goes on from one checkpoint. A recovery makes a new one. */
export class StepAttempt {
  /** The databases other than the repository's that the step's writers have opened. */
  readonly targets = new Set<object>();
  /** Run in each chunk's transaction, with the reader's state that it is about to commit. */
  readonly readerCommitHooks = new Set<
    (readerState: Json | undefined, transaction: StoreTransaction) => Promise<void>
  >();
  /** The step's transaction, while one is open. */
  transaction: StoreTransaction | undefined;
  private round: number | undefined;
  private readonly callsInRound = new Map<string, number>();
  private readonly callsOutsideRounds = new Map<string, number>();

  /**
   * @param committedReaderState Gives the reader's state in the step's latest commit.
   * @param assertOwner Throws if another worker has taken the run over. It must not be called in the step's transaction.
   */
  constructor(
    readonly streamKey: string,
    readonly committedReaderState: () => Json | undefined,
    readonly notes?: StepNotes,
    readonly assertOwner: () => Promise<void> = () => Promise.resolve(),
  ) {}

  /** Runs one try of a tasklet's round, in which calls are counted afresh. */
  async inRound<T>(round: number, work: () => Promise<T>): Promise<T> {
    this.round = round;
    this.callsInRound.clear();
    try {
      return await work();
    } finally {
      this.round = undefined;
    }
  }

  countCall(effect: string): EffectCall {
    const counts = this.round === undefined ? this.callsOutsideRounds : this.callsInRound;
    const occurrence = counts.get(effect) ?? 0;
    counts.set(effect, occurrence + 1);
    return { round: this.round, occurrence };
  }
}

/** The run's attempt. A run that was made by hand, such as the test kit's standalone run, has none. */
export function attemptOf(run: StepRun): StepAttempt | undefined {
  return (run as { [STEP_ATTEMPT]?: StepAttempt })[STEP_ATTEMPT];
}

/**
 * Identifies a call of an effect that commits outside the step's transaction. Call it before the first `await`, so that
 * concurrent calls are counted in the same order at a replay. Without an attempt, each call is a replay of the first.
 */
export function identifyCall(run: StepRun, effect: string): EffectCall {
  return attemptOf(run)?.countCall(effect) ?? { round: 0, occurrence: 0 };
}
