import type { StepRun } from '../run.js';
import { attemptOf } from '../step/step-attempt.js';
import type { ItemWriter } from '../writer.js';

/**
 * Gives a writer its stand-in for checks. The property is not enumerable, so a wrapper that spreads the writer does not
 * inherit a stand-in that would bypass the wrapper.
 */
export function withCheck<Item>(writer: ItemWriter<Item>, forCheck: () => ItemWriter<Item>): ItemWriter<Item> {
  return Object.defineProperty(writer, 'forCheck', { value: forCheck });
}

/** The writer that takes another's place in a check: its own stand-in, or else one that accepts everything. */
export function checkWriterOf<Item>(writer: ItemWriter<Item>): ItemWriter<Item> {
  if (writer.forCheck) {
    return writer.forCheck() as ItemWriter<Item>;
  }
  let openRun: StepRun;
  return {
    chunkSize: writer.chunkSize,
    open(_state, run) {
      openRun = run;
      warnOfUnchecked(run, `what a writer of ${run.stepName} would refuse, because it cannot be asked without writing`);
    },
    write: (items) => attemptOf(openRun)?.notes?.addSample('', items),
  };
}

/** Tells the user of something that a launch may meet although the check has not. */
export function warnOfUnchecked(run: Pick<StepRun, 'warn'>, what: string): void {
  run.warn(`Not checked: ${what}.`);
}

/** A job's `items` may say which of its writers' targets it lists. A check then shows the items for that one. */
export interface LabelledItemSource {
  readonly sampleLabel?: string;
}
