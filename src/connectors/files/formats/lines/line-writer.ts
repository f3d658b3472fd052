import type { ItemWriter } from '../../../../core/writer.js';
import { joinLines, lineEndOf, type TextFileOptions } from '../../write/output-format.js';
import { outputEncoding } from '../../write/output-encoding.js';
import { spooledWriter } from '../../write/spooled-writer.js';
import { cellText, fieldHolding, invalidValue } from '../../write/value-text.js';

/** Options of `lineWriter`. */
export interface LineWriterOptions<Item> extends TextFileOptions<Item> {
  /** The line of an item, or its several lines, without line ends. Default: the item as text. */
  readonly line?: (item: Item) => string | readonly string[];
}

/** Writes lines of your own making. A line break inside one makes its item invalid, since it would forge a record. */
export function lineWriter<Item>(options: LineWriterOptions<Item> = {}): ItemWriter<Item> {
  const { line = (item) => cellText(item, null) } = options;
  const lineEnd = lineEndOf(options);
  const withLineEnd = (text: string, item: Item) => {
    if (typeof text !== 'string') {
      throw new TypeError('`line` must return text or an array of texts.');
    }
    const lineBreak = /[\r\n]/.exec(text);
    if (lineBreak) {
      throw invalidValue(fieldHolding(item, lineBreak[0]), 'has a line break, which a line cannot hold');
    }
    return text + lineEnd;
  };
  return spooledWriter<Item>(
    {
      extension: 'txt',
      encoding: outputEncoding(options),
      settings: [lineEnd],
      renderer: () => (item) => {
        const lines = line(item);
        if (typeof lines === 'string') {
          return withLineEnd(lines, item);
        }
        return [lines]
          .flat()
          .map((each) => withLineEnd(each, item))
          .join('');
      },
      head: (header) => joinLines(header, lineEnd),
      tail: (footer) => joinLines(footer, lineEnd),
    },
    options,
  );
}
