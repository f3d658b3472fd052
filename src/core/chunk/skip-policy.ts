import { causesOf, FatalError, messageOf, RecordError } from '../errors.js';
import {
  checkWholeNumber,
  hasErrorClass,
  isSkippable,
  matchesErrorFilter,
  resolveSetting,
  type SkipRule,
} from '../faults.js';
import { isInstanceOf } from '../realms.js';
import { stringifyWithBigInts } from '../json.js';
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
    for (const { limit } of rules) {
      checkWholeNumber(resolveSetting(limit, run), 0, `${run.stepName}: the skip limit`);
    }
  }

  /** Whether a skip rule matches the error, even if its limit has been reached. */
  hasRuleFor(chunk: Chunk, error: unknown, phase: Phase): boolean {
    return this.findLimit(chunk, error, phase) !== undefined;
  }

  /** Marks an entry as skipped. If no rule allows that, it throws the error that fails the step. */
  skipOrThrow(chunk: Chunk, entryIndex: number, skip: Skip): void {
    if (chunk.skips.has(entryIndex)) {
      return;
    }
    const { error, phase } = skip;
    const describeProblem = () => `${chunk.describeLocation(entryIndex)}, ${messageOf(error)}`;
    const limit = this.findLimit(chunk, error, phase);
    if (limit === undefined) {
      throw new FatalError(describeProblem(), { cause: error });
    }
    // Once the signal is aborted, an error of no known kind may come from a call that was cancelled for a good record.
    if (phase !== 'read' && !hasErrorClass(error, [RecordError])) {
      this.session.run.signal.throwIfAborted();
    }
    const isWithinLimit = this.countSkips(chunk) < limit;
    if (!isWithinLimit) {
      this.session.uncommittedRejects = this.buildUncommittedRejects(chunk, [...chunk.skips, [entryIndex, skip]]);
      const message = `More records are bad than the skip limit of ${limit} allows. The last: ${describeProblem()}`;
      throw new FatalError(message, { cause: error });
    }
    chunk.skips.set(entryIndex, skip);
  }

  /** Builds one reject for each input record of a skipped entry. */
  buildRejects(chunk: Chunk, entryIndex: number, { phase, error }: Skip): RejectedRecord[] {
    const recordError = causesOf(error).find((cause) => cause instanceof RecordError);
    // A RecordError is left as it is. It quotes cells, so hiding secrets in it would confirm an uploader's guesses.
    const errors = recordError?.errors ?? [{ field: null, message: this.session.environment.redact(messageOf(error)) }];
    const kind = isInstanceOf(error, Error) ? error.constructor.name : 'Error';
    const entry = chunk.entries[entryIndex];
    const origins = chunk.membersOf(entryIndex);
    const groupItems = chunk.hasGroups ? flattenGroup(entry, origins.length) : [];
    return origins.map((origin, memberIndex) => {
      const { file, line } = origin;
      const raw = origin.raw === undefined ? describeItem(groupItems[memberIndex] ?? entry, phase) : origin.raw;
      return {
        step: this.session.run.stepName,
        phase,
        kind,
        errors,
        file,
        line,
        raw,
        // A reader may make the cells only when asked. Those of a whole chunk of wide rows would not fit in memory.
        get row() {
          return origin.row;
        },
      };
    });
  }

  private buildUncommittedRejects(chunk: Chunk, skips: [entryIndex: number, skip: Skip][]): RejectedRecord[] {
    const inInputOrder = skips.toSorted(([a], [b]) => a - b);
    const rejects = inInputOrder.flatMap(([entryIndex, skip]) => this.buildRejects(chunk, entryIndex, skip));
    // Spreading a reject would make its cells.
    return rejects.map((reject) => Object.assign(reject, { uncommitted: true as const }));
  }

  /** Counts the committed skips together with those of the current chunk. */
  private countSkips(chunk: Chunk): number {
    return this.session.record.checkpoint.skipCount + chunk.skips.size;
  }

  /** Returns the highest limit among the rules that match the error, or undefined if none does. */
  private findLimit(chunk: Chunk, error: unknown, phase: Phase): number | undefined {
    let highest: number | undefined;
    for (const rule of this.rules) {
      const classesInRule = typeof rule.on === 'function' ? [] : rule.on;
      if (isSkippable(error, classesInRule) && matchesErrorFilter(rule, error, phase, this.countSkips(chunk))) {
        highest = Math.max(highest ?? 0, resolveSetting(rule.limit, this.session.run));
      }
    }
    return highest;
  }
}

/** Returns the records of a group, or of a group of groups. Returns none if the entry does not hold that many. */
function flattenGroup(entry: unknown, recordCount: number): unknown[] {
  if (!Array.isArray(entry)) {
    return [];
  }
  if (entry.length === recordCount) {
    return entry;
  }
  return entry.some(Array.isArray) ? flattenGroup(entry.flat(), recordCount) : [];
}

/** Returns an item that has no raw text as JSON, so that its reject still shows what was rejected. */
function describeItem(item: unknown, phase: Phase): string | undefined {
  if (phase === 'read') {
    return undefined;
  }
  try {
    return stringifyWithBigInts(item);
  } catch {
    return undefined;
  }
}
