import { causesOf, FatalError, messageOf, RecordError } from '../errors.js';
import { checkCount, isSkippable, isInstance, matches, type SkipRule, valueOf } from '../faults.js';
import { stringify } from '../json.js';
import type { StepSession } from '../step/session.js';
import type { Phase, RejectedRecord } from '../store.js';
import type { Chunk, Skip } from './chunk.js';

/** Decides whether a bad record is rejected or fails the step. */
export class SkipPolicy {
  constructor(
    private readonly rules: readonly SkipRule[],
    private readonly session: StepSession,
  ) {
    const { run } = session;
    for (const { limit } of rules) checkCount(valueOf(limit, run), 0, `${run.stepName}: the skip limit`);
  }

  /** Whether the error is of a kind that is skipped, the limit aside. */
  covers(chunk: Chunk, error: unknown, phase: Phase): boolean {
    return this.limitFor(chunk, error, phase) !== undefined;
  }

  /** Marks an entry as skipped, or throws what fails the step. */
  skip(chunk: Chunk, index: number, skip: Skip): void {
    if (chunk.skips.has(index)) return;
    const { error, phase } = skip;
    const limit = this.limitFor(chunk, error, phase);
    // Once the signal is aborted, an error of no known kind may be a call that was cancelled for a good record.
    if (limit !== undefined && phase !== 'read' && !isInstance(error, [RecordError])) {
      this.session.run.signal.throwIfAborted();
    }
    if (limit !== undefined && this.skipCount(chunk) < limit) return void chunk.skips.set(index, skip);

    const problem = `${chunk.locate(index)}, ${messageOf(error)}`;
    if (limit === undefined) throw new FatalError(problem, { cause: error });
    throw new FatalError(`More records are bad than the skip limit of ${limit} allows. The last: ${problem}`, {
      cause: error,
    });
  }

  rejectsOf(chunk: Chunk, index: number, { phase, error }: Skip): RejectedRecord[] {
    const known = causesOf(error).find((cause) => cause instanceof RecordError);
    const errors = known?.errors ?? [{ field: null, message: messageOf(error) }];
    const kind = error instanceof Error ? error.constructor.name : 'Error';
    const members = chunk.members(index);
    const items = chunk.hasGroups ? ungroup(chunk.entries[index], members.length) : [];
    return members.map((origin, member) => {
      const { file, line, row, raw = describeItem(items[member] ?? chunk.entries[index], phase) } = origin;
      return { step: this.session.run.stepName, phase, kind, errors, file, line, raw, row };
    });
  }

  private skipCount(chunk: Chunk): number {
    return this.session.record.checkpoint.skipCount + chunk.skips.size;
  }

  private limitFor(chunk: Chunk, error: unknown, phase: Phase): number | undefined {
    const limits = this.rules
      .filter(({ on }) => isSkippable(error, typeof on === 'function' ? [] : on))
      .filter((rule) => matches(rule, error, phase, this.skipCount(chunk)))
      .map(({ limit }) => valueOf(limit, this.session.run));
    return limits.length === 0 ? undefined : Math.max(...limits);
  }
}

/** The `count` records in a group, or in a group of groups. None when the item is no such thing. */
function ungroup(item: unknown, count: number): unknown[] {
  if (!Array.isArray(item)) return [];
  if (item.length === count) return item;
  return item.some(Array.isArray) ? ungroup(item.flat(), count) : [];
}

/** An item that came from no file is kept as JSON, so that a reject always shows what was rejected. */
function describeItem(item: unknown, phase: Phase): string | undefined {
  if (phase === 'read') return undefined;
  try {
    return stringify(item);
  } catch {
    return undefined;
  }
}
