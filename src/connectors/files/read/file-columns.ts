import { FatalError } from '../../../core/errors.js';
import type { StepRun } from '../../../core/run.js';
import { MAX_COLUMNS } from '../../../schema/records/column-names.js';
import { columnsOf } from '../../../schema/records/column-order.js';
import type { FileReaderOptions } from '../formats/format-table.js';
import type { InputFile } from '../text/input-file.js';
import { readGoodRecords } from './converting-reader.js';
import { fileReader } from './file-reader.js';

/** The names that `fileReader` gives a file's columns. A format without a header is read to its end for them. */
export async function fileColumns(
  run: StepRun,
  file: InputFile,
  options: FileReaderOptions = {},
): Promise<readonly string[]> {
  let header: readonly string[] | undefined;
  const names = new Set<string>();
  const onColumns = (columns: readonly string[]) => {
    header = columns;
  };
  const reader = fileReader(file, { ...options, row: undefined, onColumns });
  try {
    await reader.open?.(undefined, run);
    if (header) {
      return header;
    }
    for await (const items of readGoodRecords(reader, run.signal)) {
      for (const item of items) {
        for (const name of columnsOf(item)) {
          names.add(name);
        }
      }
      if (names.size > MAX_COLUMNS) {
        throw new FatalError(`The file has more than ${MAX_COLUMNS} columns.`);
      }
    }
  } finally {
    await reader.close?.();
  }
  return [...names];
}
