import { runAll } from '../../../core/concurrency.js';
import { FatalError } from '../../../core/errors.js';
import { isPlainObject, type Json } from '../../../core/json.js';
import type { ItemReader } from '../../../core/reader.js';
import { FILE_FORMATS, type FileFormat, type FileReaderOptions, FORMAT_TABLE } from '../formats/format-table.js';
import { unpackedLimitOf } from '../text/byte-source.js';
import { resolveInput, type InputFile } from '../text/input-file.js';
import { detectFormat } from './detect-format.js';
import { unzipTable, type UnzippedTable } from './zipped-table.js';

type FileCheckpoint = { readonly format: FileFormat; readonly records: Json };

/**
 * Reads CSV, JSON, JSON Lines, XML or a workbook, whichever the file is, and says what to do with a file that is none.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { fileReader } from 'chunkwise/files';
 * import { tableWriter } from 'chunkwise/sql';
 *
 * job('import-products', { files: { file: 'one' } }).step('load', (step) =>
 *   step
 *     .read(({ files }) => fileReader(files.file))
 *     .write(() => tableWriter('product')),
 * );
 * ```
 */
export function fileReader<Row extends object = Record<string, unknown>>(
  input: InputFile,
  options: FileReaderOptions<Row> = {},
): ItemReader<Row> {
  let reader: ItemReader<Row> | undefined;
  let format: FileFormat;
  let unzipped: UnzippedTable | undefined;
  return {
    readAhead: true,
    async open(state, run) {
      const saved = toFileCheckpoint(state);
      const given = await resolveInput(input);
      // The limit follows from the file as it was given, so packing a table twice does not raise it.
      const maxUnpackedBytes = unpackedLimitOf(given, options.maxUnpackedBytes);
      unzipped = await unzipTable(given, maxUnpackedBytes, run);
      const file = unzipped?.file ?? given;
      const warn = (message: string) => run.warn(message);
      format = options.format ?? saved?.format ?? (await detectFormat(file, options.arrayPath !== undefined, warn));
      if (!FILE_FORMATS.includes(format)) {
        throw new FatalError(`format must be one of ${FILE_FORMATS.join(', ')}.`);
      }
      if (saved && saved.format !== format) {
        throw new FatalError(`${file.name} was read in part as ${saved.format}. To read it as ${format}, launch anew.`);
      }
      reader = FORMAT_TABLE[format].createReader(file, { ...options, maxUnpackedBytes });
      await reader.open?.(saved?.records, run);
    },
    read(limit, budget) {
      if (!reader) {
        throw new FatalError('The reader is not open.');
      }
      return reader.read(limit, budget);
    },
    checkpoint: () => ({ format, records: reader?.checkpoint?.() }),
    progress: () => reader?.progress?.(),
    close: () => runAll([() => reader?.close?.(), () => unzipped?.remove()]),
  };
}

/** Takes the checkpoint of `csvReader` too, so that a job can change to `fileReader` while runs are unfinished. */
function toFileCheckpoint(state: Json | undefined): FileCheckpoint | undefined {
  if (isPlainObject(state) && !('format' in state)) {
    return { format: 'csv', records: state };
  }
  return state as FileCheckpoint | undefined;
}
