import type { StepRun } from '../run.js';
import { attemptOf } from '../step/step-attempt.js';
import type { ItemWriter } from '../writer.js';

/** These keep their own sample of items, in the form in which they would be stored. */
const builtInStandIns = new WeakSet<object>();

/**
 * Gives a writer its stand-in for checks. The property is not enumerable, so a wrapper that spreads the writer does not
 * inherit a stand-in that would bypass the wrapper.
 */
export function withCheck<Item>(writer: ItemWriter<Item>, forCheck: () => ItemWriter<Item>): ItemWriter<Item> {
  const createStandIn = () => {
    const standIn = forCheck();
    builtInStandIns.add(standIn);
    return standIn;
  };
  return Object.defineProperty(writer, 'forCheck', { value: createStandIn });
}

/** The writer that takes another's place in a check: its own stand-in, or else one that accepts everything. */
export function checkWriterOf<Item>(writer: ItemWriter<Item>): ItemWriter<Item> {
  const standIn = (writer.forCheck?.() as ItemWriter<Item> | undefined) ?? acceptingWriter(writer.chunkSize);
  return builtInStandIns.has(standIn) ? standIn : withSample(standIn);
}

function acceptingWriter(chunkSize: number | undefined): ItemWriter<unknown> {
  return {
    chunkSize,
    open: (_state, run) =>
      warnOfUnchecked(run, `what a writer of ${run.stepName} would refuse, because it cannot be asked without writing`),
    write: () => {},
  };
}

/** Keeps the first items that the writer accepts, to be shown as the check's `items`. */
function withSample<Item>(writer: ItemWriter<Item>): ItemWriter<Item> {
  let openRun: StepRun;
  return {
    chunkSize: writer.chunkSize,
    open(state, run) {
      openRun = run;
      return writer.open?.(state, run);
    },
    async write(items, context) {
      await writer.write?.(items, context);
      attemptOf(openRun)?.notes?.addSample('', items);
    },
    deliver: writer.deliver?.bind(writer),
    flush: writer.flush?.bind(writer),
    checkpoint: writer.checkpoint?.bind(writer),
    finish: writer.finish?.bind(writer),
    close: writer.close?.bind(writer),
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
