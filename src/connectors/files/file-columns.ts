import { FatalError } from '../../core/errors.js';
import { BadRecord, toBatch } from '../../core/reader.js';
import type { StepRun } from '../../core/run.js';
import { NO_BUDGET } from '../../core/shapes/resumable-reader.js';
import { MAX_COLUMNS } from '../../schema/column-names.js';
import { columnsOf } from '../../schema/column-order.js';
import type { InputFile } from '../text/input-file.js';
import { type FileReaderOptions, fileReader } from './file-reader.js';

/** The names that `fileReader` gives a file's columns. A format without a header is read to its end for them. */
export async function fileColumns(
  run: StepRun,
  file: InputFile,
  options: FileReaderOptions = {},
): Promise<readonly string[]> {
  let header: readonly string[] | undefined;
  const names = new Set<string>();
  const reader = fileReader(file, { ...options, row: undefined, onColumns: (columns) => (header = columns) });
  try {
    await reader.open?.(undefined, run);
    for (let items; !header && (items = toBatch(await reader.read(1000, NO_BUDGET)).items).length > 0;) {
      run.signal.throwIfAborted();
      for (const item of items) if (!(item instanceof BadRecord)) for (const name of columnsOf(item)) names.add(name);
      if (names.size > MAX_COLUMNS) throw new FatalError(`The file has more than ${MAX_COLUMNS} columns.`);
    }
  } finally {
    await reader.close?.();
  }
  return header ?? [...names];
}
