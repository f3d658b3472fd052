import { FatalError } from '../../../../core/errors.js';
import type { ItemWriter } from '../../../../core/writer.js';
import type { ColumnOptions } from '../../write/columns.js';
import { joinLines, lineEndOf, type TextFileOptions } from '../../write/output-format.js';
import { outputEncoding } from '../../write/output-encoding.js';
import { spooledWriter } from '../../write/spooled-writer.js';
import { cellText } from '../../write/value-text.js';
import { CsvBytes } from './csv-bytes.js';
import { delimiterNamed } from './csv-options.js';

/** Options of `csvWriter`. */
export interface CsvWriterOptions<Item> extends TextFileOptions<Item>, ColumnOptions<Item> {
  /** Default: a comma. */
  readonly delimiter?: string;
  /** Whether a row of column names comes first. Default: true. */
  readonly headings?: boolean;
  /** Quotes every cell, not only those that need it. */
  readonly quoteAll?: boolean;
  /** Puts `'` in front of text that a spreadsheet would run as a formula, but not of numbers. Default: true. */
  readonly escapeFormulas?: boolean;
}

const FORMULA = /^(?:[=@\t\r]|[+-](?!(?:[\d.,]+(?:e[+-]?\d+)?%?)?$))/i;

/** Writes delimited text, quoted as RFC 4180 says. */
export function csvWriter<Item>(options: CsvWriterOptions<Item> = {}): ItemWriter<Item> {
  const delimiter = delimiterNamed(options.delimiter ?? ',') ?? options.delimiter!;
  const { headings: hasHeadings = true, quoteAll = false, escapeFormulas = true } = options;
  const lineEnd = lineEndOf(options);
  const encoding = outputEncoding(options);
  if (!/^[^"\r\n]+$/.test(delimiter) || !encoding.encode(delimiter)) {
    throw new FatalError(`${JSON.stringify(delimiter)} cannot be the delimiter of a file in ${encoding.name}.`);
  }
  // Any one character of a longer delimiter could join up with a real delimiter next to it.
  const special = `["\\r\\n\\uFEFF${delimiter.replace(/[\\\]^-]/g, '\\$&')}]`;
  const needsQuotes = new RegExp(quoteAll ? '' : special);
  const needsCare = new RegExp(quoteAll ? '' : `^[=+\\-@\\t]|${special}`);
  const numbersAreSafe = !needsQuotes.test('0123456789.+-eNaInfity');
  const emptyCell = quoteAll ? '""' : '';

  function cell(text: string, onFormula?: () => void): string {
    if (!needsCare.test(text)) return text;
    if (escapeFormulas && FORMULA.test(text)) {
      text = `'${text}`;
      onFormula?.();
    }
    return needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
  // Readers pass over an empty line, so a row of one empty cell is quoted.
  const line = (cells: string) => (cells || '""') + lineEnd;
  const bytes =
    encoding.name === 'UTF-8' && CsvBytes.suits(delimiter, quoteAll) ? new CsvBytes(delimiter, lineEnd) : undefined;

  return spooledWriter<Item>(
    {
      extension: 'csv',
      encoding,
      settings: [delimiter, lineEnd, quoteAll, escapeFormulas],
      isTable: true,
      renderer({ list }, warn) {
        const onFormula = formulaWarning(warn);
        return (item) => {
          let cells = '';
          for (let index = 0; index < list.length; index++) {
            const column = list[index]!;
            const value = column.get(item);
            if (index > 0) cells += delimiter;
            if (typeof value === 'number' && numbersAreSafe) cells += value;
            else cells += cell(typeof value === 'string' ? value : cellText(value, column.heading), onFormula);
          }
          return line(cells);
        };
      },
      encodeAll(items, { list }, warn) {
        const onFormula = formulaWarning(warn);
        return list.length > 0 ? bytes?.encode(items, list, (text) => cell(text, onFormula)) : undefined;
      },
      head: (header, headings) =>
        joinLines(header, lineEnd) +
        (hasHeadings && headings.length > 0 ? line(headings.map((heading) => cell(heading)).join(delimiter)) : ''),
      tail: (footer) => joinLines(footer, lineEnd),
      widen(rows, from, to) {
        const filling = (delimiter + emptyCell).repeat(to - Math.max(from, 1));
        return rows.replace(/((?:"[^"]*"|[^"\r\n]+)*)(?:\r\n?|\n)/g, (_, cells: string) =>
          line((cells === '""' ? emptyCell : cells) + filling),
        );
      },
    },
    options,
  );
}

function formulaWarning(warn: (message: string) => void): () => void {
  let hasWarned = false;
  return () => {
    if (!hasWarned) warn(`text that a spreadsheet would run as a formula got a leading ' (escapeFormulas)`);
    hasWarned = true;
  };
}
