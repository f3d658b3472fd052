import { describeFieldErrors } from '../../core/errors.js';
import type { RejectedRecord } from '../../core/store.js';
import { type RecordValues, valuesOf } from './record-values.js';

/** So many values of rejects are held at once. A download keeps their order, so the next ones follow as these go. */
const MAX_VALUES = 200_000;
const MAX_VALUE_LENGTH = 100;
/** A row is compared with no more rejects than this, those that share its rarest values first. */
const MAX_CANDIDATES = 200;

/** A reject that no correction has loaded yet. */
export interface OpenReject {
  readonly id: string;
  readonly values: ReadonlySet<string>;
  readonly error: string;
  /** How many of its values a correction may have changed. */
  readonly maxChanges: number;
}

/**
 * Finds the reject that a corrected row was made from. Nothing in a row names it, since people move and delete rows and
 * columns. So it is the one that shares most values with the row. This decides only `correctedBy`, never what is written.
 */
export class RejectMatcher {
  private readonly rejectsByValue = new Map<string, Set<OpenReject>>();
  private valueCount = 0;

  get isFull(): boolean {
    return this.valueCount >= MAX_VALUES;
  }

  add(id: string, reject: RejectedRecord): void {
    const values = distinctValues(valuesOf(reject));
    const error = shortened(describeFieldErrors(reject.errors));
    this.valueCount += values.size + 1;
    this.putBack({ id, values, error, maxChanges: reject.errors.length + 1 });
  }

  /** Gives the best match for a row, if any is close enough, and offers it to no other row. */
  take(row: RecordValues): OpenReject | undefined {
    const values = distinctValues(row);
    const error = shortened(row.error ?? '');
    let best: OpenReject | undefined;
    let bestScore = 0;
    for (const reject of this.candidatesFor([...values, error])) {
      const sharedCount = [...reject.values].filter((value) => values.has(value)).length;
      const changes = reject.values.size - sharedCount;
      const score = sharedCount + Number(reject.error === error);
      if (changes <= Math.min(reject.maxChanges, score + 1) && score > bestScore) {
        best = reject;
        bestScore = score;
      }
    }
    for (const value of best ? [...best.values, best.error] : []) {
      this.rejectsByValue.get(value)!.delete(best!);
    }
    return best;
  }

  /** Reverses `take`. */
  putBack(reject: OpenReject): void {
    for (const value of [...reject.values, reject.error]) {
      const rejects = this.rejectsByValue.get(value) ?? new Set();
      this.rejectsByValue.set(value, rejects.add(reject));
    }
  }

  private candidatesFor(values: readonly string[]): Set<OpenReject> {
    const lists = values.flatMap((value) => this.rejectsByValue.get(value) ?? []).sort((a, b) => a.size - b.size);
    const candidates = new Set<OpenReject>();
    for (const rejects of lists) {
      for (const reject of rejects) {
        if (candidates.size === MAX_CANDIDATES) {
          return candidates;
        }
        candidates.add(reject);
      }
    }
    return candidates;
  }
}

function distinctValues({ cells }: RecordValues): Set<string> {
  return new Set(cells.map(([, value]) => shortened(value)));
}

function shortened(value: string): string {
  return value.trim().slice(0, MAX_VALUE_LENGTH);
}
