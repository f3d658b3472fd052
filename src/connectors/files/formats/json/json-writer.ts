import type { ItemWriter } from '../../../../core/writer.js';
import type { ColumnOptions, Columns } from '../../write/columns.js';
import { joinLines, lineEndOf, type TextFileOptions } from '../../write/output-format.js';
import { outputEncoding } from '../../write/output-encoding.js';
import { spooledWriter } from '../../write/spooled-writer.js';
import { jsonText } from '../../write/value-text.js';
import { JsonLinesBytes } from './json-bytes.js';

/** Options of `jsonWriter` and `jsonLinesWriter`. Listed columns become the properties, named by their headings. */
export interface JsonWriterOptions<Item> extends TextFileOptions<Item>, ColumnOptions<Item> {}

/** Writes a JSON array with one item on each line. `header` and `footer` go around it, to put it in an envelope. */
export function jsonWriter<Item>(options: JsonWriterOptions<Item> = {}): ItemWriter<Item> {
  const lineEnd = lineEndOf(options);
  return spooledWriter<Item>(
    {
      extension: 'json',
      encoding: outputEncoding(options),
      settings: [lineEnd],
      separator: ',',
      renderer: (columns) => jsonRenderer(columns, `${lineEnd} `, ''),
      head: (header) => `${joinLines(header, lineEnd)}[`,
      tail: (footer) => joinLines(['', ']', ...footer], lineEnd),
    },
    options,
  );
}

/**
 * Writes JSON Lines: one item on each line.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { jsonLinesWriter } from 'chunkwise/files';
 * import { tableReader } from 'chunkwise/sql';
 *
 * job('export-products').step('export', (step) =>
 *   step
 *     .read(() => tableReader('product'))
 *     .write(() => jsonLinesWriter({ name: 'products.jsonl' })),
 * );
 * ```
 */
export function jsonLinesWriter<Item>(options: JsonWriterOptions<Item> = {}): ItemWriter<Item> {
  const lineEnd = lineEndOf(options);
  const encoding = outputEncoding(options);
  const byteEncoder = new JsonLinesBytes(lineEnd);
  return spooledWriter<Item>(
    {
      extension: 'jsonl',
      encoding,
      settings: [lineEnd],
      renderer: (columns) => jsonRenderer(columns, '', lineEnd),
      encodeAll(items, columns) {
        if (!columns.isListed || encoding.name !== 'UTF-8') {
          return undefined;
        }
        columns.assertDistinct();
        return byteEncoder.encode(items, columns.list);
      },
      head: (header) => joinLines(header, lineEnd),
      tail: (footer) => joinLines(footer, lineEnd),
    },
    options,
  );
}

/** Makes the function that turns an item into JSON text, between `before` and `after`. */
function jsonRenderer<Item>(columns: Columns<Item>, before: string, after: string): (item: Item) => string {
  if (!columns.isListed) {
    return (item) => before + (jsonText(item, null) ?? 'null') + after;
  }
  columns.assertDistinct();
  const members = columns.list.map((column, index) => ({
    ...column,
    start: `${index > 0 ? ',' : ''}${JSON.stringify(column.heading)}:`,
  }));
  return (item) => {
    let text = `${before}{`;
    for (const { start, get, heading } of members) {
      text += start + (jsonText(get(item), heading) ?? 'null');
    }
    return `${text}}${after}`;
  };
}
