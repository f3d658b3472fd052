import { extname } from 'node:path';
import { FatalError } from '../../../core/errors.js';
import type { ItemWriter } from '../../../core/writer.js';
import { FILE_FORMATS, type FileWriterOptions, FORMAT_TABLE } from '../formats/format-table.js';

/** Writes in a format that is chosen at run time. */
export function fileWriter<Item>(options: FileWriterOptions<Item>): ItemWriter<Item> {
  const extension = typeof options.name === 'string' ? extname(options.name).slice(1) : '';
  const requested = options.format ?? extension;
  const format = FILE_FORMATS.find((name) => name === requested.toLowerCase());
  if (!format) {
    throw new FatalError(`Cannot write "${requested}" files. Set format to ${FILE_FORMATS.join(', ')}.`);
  }
  return FORMAT_TABLE[format].createWriter(options);
}
