import type { InputReport } from '../inputs.js';
import { stringifyWithBigInts } from '../json.js';
import type { Transaction } from '../run.js';
import type { SampledItem } from '../store.js';

/** How many items a check shows. */
export const SAMPLE_SIZE = 100;
const MAX_SAMPLE_LENGTH = 2 * 1024 * 1024;

/** What connectors tell the user about a step beside its warnings. It is saved with the step's next commit. */
export class StepNotes {
  private readonly inputsByFile = new Map<string, InputReport>();
  /** The items that this process has sampled for the step. Those from `savedSampleCount` on are not committed. */
  private readonly samples: SampledItem[] = [];
  private savedSampleCount = 0;

  constructor(private readonly currentTransaction: () => Transaction) {}

  /** Replaces what has been said of the file. A rollback keeps it, so it is also saved when the step fails. */
  describeInput(report: InputReport): void {
    this.inputsByFile.set(`${report.sha256} ${report.file}`, report);
  }

  /** Keeps the first items that a check has accepted for a target, unless their write is rolled back. */
  addSample<Item>(target: string, items: readonly Item[], toStored: (item: Item) => unknown = (item) => item): void {
    const countBefore = this.samples.length;
    const room = SAMPLE_SIZE - this.samples.filter((sample) => sample.target === target).length;
    let length = this.samples.reduce((sum, { json }) => sum + json.length, 0);
    for (const item of items.slice(0, room)) {
      if (length >= MAX_SAMPLE_LENGTH) {
        break;
      }
      const json = stringifyWithBigInts(toStored(item));
      length += json.length;
      this.samples.push({ target, json });
    }
    this.currentTransaction().onRollback(() => {
      this.samples.length = countBefore;
    });
  }

  unsaved(): { inputs: InputReport[]; samples: SampledItem[] } {
    return { inputs: [...this.inputsByFile.values()], samples: this.samples.slice(this.savedSampleCount) };
  }

  /** A reader that reads ahead may have described another file since `unsaved` was called, and that one is kept. */
  markSaved({ inputs, samples }: ReturnType<StepNotes['unsaved']>): void {
    for (const [key, report] of this.inputsByFile) {
      if (inputs.includes(report)) {
        this.inputsByFile.delete(key);
      }
    }
    this.savedSampleCount += samples.length;
  }
}
