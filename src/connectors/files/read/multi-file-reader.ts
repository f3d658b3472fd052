import { createHash } from 'node:crypto';
import { FatalError } from '../../../core/errors.js';
import type { Json } from '../../../core/json.js';
import { toBatch, type ItemReader, type ReaderSource } from '../../../core/reader.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { toReader } from '../../../core/readers/resumable-reader.js';
import { resolveInput, type InputFile } from '../text/input-file.js';

/** `list` is a digest of the list of files, `index` the current file, and `reader` the checkpoint within it. */
type FilesCheckpoint = { readonly list: string; readonly index: number; readonly reader?: Json };

/**
 * Reads files one after another, with one open at a time. `readerFor` makes the reader of each.
 * Every record's `origin.file` names its file. A restart opens no file that is done.
 */
export function multiFileReader<Item>(
  files: readonly InputFile[],
  readerFor: (file: StoredFile, index: number) => ReaderSource<Item>,
): ItemReader<Item> {
  const list = digestOf(files);
  // Progress weighs each file by its size. The size of a path is not known until it is opened.
  const weights = files.map((file) => (typeof file === 'string' ? 1 : file.size + 1));
  const totalWeight = sum(weights);
  let run: StepRun;
  let index = 0;
  let finishedWeight = 0;
  let current: { name: string; reader: ItemReader<Item> } | undefined;

  async function openCurrent(saved: Json | undefined) {
    const input = files[index];
    if (input === undefined) {
      return;
    }
    const file = await resolveInput(input);
    const reader = toReader(readerFor(file, index));
    current = { name: file.name, reader };
    await reader.open?.(saved, run);
  }

  async function closeCurrent() {
    const reader = current?.reader;
    current = undefined;
    await reader?.close?.();
  }

  return {
    readAhead: true,
    async open(state, stepRun) {
      const saved = state as FilesCheckpoint | undefined;
      if (saved && saved.list !== list) {
        throw new FatalError('The list of files has changed since this run began. Restore it, or launch the job anew.');
      }
      run = stepRun;
      index = saved?.index ?? 0;
      finishedWeight = sum(weights.slice(0, index));
      await openCurrent(saved?.reader);
    },
    async read(limit, budget) {
      while (current) {
        const { name, reader } = current;
        const batch = toBatch(await reader.read(limit, budget));
        if (batch.items.length > 0) {
          const { items, bytes } = batch;
          const origin = (itemIndex: number) => ({ file: name, ...batch.origin?.(itemIndex) });
          return { items, bytes, origin, members: batch.members?.bind(batch) };
        }
        await closeCurrent();
        finishedWeight += weights[index]!;
        index++;
        await openCurrent(undefined);
      }
      return [];
    },
    checkpoint: (): FilesCheckpoint => ({ list, index, reader: current?.reader.checkpoint?.() }),
    progress() {
      if (totalWeight === 0) {
        return 1;
      }
      const currentWeight = (weights[index] ?? 0) * (current?.reader.progress?.() ?? 0);
      return (finishedWeight + currentWeight) / totalWeight;
    },
    close: closeCurrent,
  };
}

/** Identifies a list of files, so that a restart can tell whether it has changed. */
function digestOf(files: readonly InputFile[]): string {
  const names = files.map((file) => (typeof file === 'string' ? file : file.sha256));
  return createHash('sha256').update(JSON.stringify(names)).digest('hex');
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
