import { FatalError } from '../../../core/errors.js';
import type { Json } from '../../../core/json.js';
import { BadRecord, toBatch, type ItemReader } from '../../../core/reader.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { resolveInput, type InputFile } from '../text/input-file.js';

const SURVEY_BATCH = 1000;
const SURVEY_BUDGET = { bytes: 1024 * 1024, deadline: Infinity };

/** How the records of a format become items. */
export interface Conversion<Raw, Item, Findings extends Json> {
  /**
   * Finds how numbers and dates are written. `records` reads the file from its start, unless the findings are `saved`.
   */
  survey(records: () => AsyncIterable<readonly Raw[]>, saved: Findings | undefined): Promise<Findings>;
  convert(record: Raw): Item | BadRecord;
}

/** Converts what another reader finds, and keeps the survey's findings in the checkpoint. */
export function convertingReader<Raw, Item, Findings extends Json>(
  input: InputFile,
  readerOf: (file: StoredFile) => ItemReader<Raw>,
  conversionOf: (name: string, warn: (message: string) => void) => Conversion<Raw, Item, Findings>,
): ItemReader<Item> {
  let reader: ItemReader<Raw> | undefined;
  let conversion: Conversion<Raw, Item, Findings>;
  let findings: Findings;
  return {
    readAhead: true,
    async open(state, run) {
      const saved = state as { records: Json; findings: Findings } | undefined;
      const file = await resolveInput(input);
      conversion = conversionOf(file.name, (message) => run.warn(message));
      reader = readerOf(file);
      await reader.open?.(saved?.records, run);
      const start = reader.checkpoint?.();
      findings = await conversion.survey(() => rereadRecords(readerOf(file), start, run), saved?.findings);
    },
    async read(limit, budget) {
      if (!reader) {
        throw new FatalError('The reader is not open.');
      }
      const batch = toBatch(await reader.read(limit, budget));
      const items = batch.items.map((record) => (record instanceof BadRecord ? record : conversion.convert(record)));
      return { ...batch, items };
    },
    checkpoint: () => ({ records: reader?.checkpoint?.(), findings }),
    progress: () => reader?.progress?.(),
    close: () => reader?.close?.(),
  };
}

/** Reads the records once more for a survey. It opens at a checkpoint, so that the encoding is not detected again. */
async function* rereadRecords<Raw>(reader: ItemReader<Raw>, start: Json | undefined, run: StepRun) {
  try {
    await reader.open?.(start, run);
    yield* readGoodRecords(reader, run.signal);
  } finally {
    await reader.close?.();
  }
}

/** The rest of an open reader's records without the bad ones, in batches of bounded size. */
export async function* readGoodRecords<Raw>(reader: ItemReader<Raw>, signal: AbortSignal) {
  for (;;) {
    signal.throwIfAborted();
    const { items } = toBatch(await reader.read(SURVEY_BATCH, SURVEY_BUDGET));
    if (items.length === 0) {
      return;
    }
    yield items.filter((item): item is Raw => !(item instanceof BadRecord));
  }
}
