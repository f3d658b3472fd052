import { type CopyEncoding, isCopyEncoding } from '../../../../core/copy-rows.js';
import { FatalError } from '../../../../core/errors.js';
import type { ItemWriter } from '../../../../core/writer.js';
import {
  encodeCsvCell,
  FORMULA_START_CHARACTERS,
  SIGNED_NUMBER,
  type CsvCellRules,
} from '../../../../schema/values/csv-quoting.js';
import type { ColumnOptions } from '../../write/columns.js';
import { joinLines, lineEndOf, type TextFileOptions } from '../../write/output-format.js';
import { outputEncoding } from '../../write/output-encoding.js';
import { spooledWriter } from '../../write/spooled-writer.js';
import { cellText } from '../../write/value-text.js';
import { CopyToCsv } from './copy-to-csv.js';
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
  /** Writes null as nothing and empty text as `""`, so that a reader with `lossless` gets every text back as it was. */
  readonly lossless?: boolean;
}

/** Unquoted, a reader could take such text for no value. */
const BLANK_TEXT = '^[\\s\\u200b\\u2060\\x1a]*$';

/**
 * Writes delimited text, quoted as RFC 4180 says.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { csvWriter } from 'chunkwise/files';
 * import { tableReader } from 'chunkwise/sql';
 *
 * job('export-products').step('export', (step) =>
 *   step
 *     .read(() => tableReader('product'))
 *     .write(() => csvWriter({ name: 'products.csv', delimiter: ';' })),
 * );
 * ```
 */
export function csvWriter<Item>(options: CsvWriterOptions<Item> = {}): ItemWriter<Item> {
  const delimiter = delimiterNamed(options.delimiter ?? ',') ?? options.delimiter!;
  const { headings: hasHeadings = true, quoteAll = false, escapeFormulas = true, lossless = false } = options;
  const lineEnd = lineEndOf(options);
  const encoding = outputEncoding(options);
  if (!/^[^"\r\n]+$/.test(delimiter) || !encoding.encode(delimiter)) {
    throw new FatalError(`${JSON.stringify(delimiter)} cannot be the delimiter of a file in ${encoding.name}.`);
  }
  // Any one character of a longer delimiter could join up with a real delimiter next to it.
  const specialCharacters = `["\\r\\n\\uFEFF${escapeForCharacterClass(delimiter)}]`;
  const specialText = lossless ? `${BLANK_TEXT}|${specialCharacters}` : specialCharacters;
  const needsQuotes = new RegExp(quoteAll ? '' : specialText);
  const needsEncoding = new RegExp(
    quoteAll ? '' : `^['${escapeForCharacterClass(FORMULA_START_CHARACTERS)}]|${specialText}`,
  );
  const numbersAreSafe = !needsQuotes.test('0123456789.+-eNaInfity');
  const emptyCell = quoteAll && !lossless ? '""' : '';
  const rules: CsvCellRules = {
    needsQuotes: (text) => needsQuotes.test(text),
    escapeFormulas,
    signedNumber: SIGNED_NUMBER,
    isGuardReversible: lossless,
  };

  // Most cells need neither quotes nor a guard, which a single test shows.
  const encodeCell = (text: string, onFormula?: () => void) =>
    needsEncoding.test(text) ? encodeCsvCell(text, rules, onFormula) : text;
  // Readers skip an empty line, so a row of one empty cell is quoted, unless that would turn null into empty text.
  const emptyRow = lossless ? '' : '""';
  const toLine = (cells: string) => (cells || emptyRow) + lineEnd;
  const byteEncoder =
    encoding.name === 'UTF-8' && CsvBytes.supports(delimiter, quoteAll)
      ? new CsvBytes(delimiter, lineEnd, lossless, numbersAreSafe)
      : undefined;
  const copyToCsv = byteEncoder && CopyToCsv.supports(delimiter) && new CopyToCsv(delimiter, lineEnd, lossless);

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
            if (index > 0) {
              cells += delimiter;
            }
            if (typeof value === 'number' && numbersAreSafe) {
              cells += value;
            } else if (value === null || value === undefined) {
              cells += emptyCell;
            } else {
              cells += encodeCell(typeof value === 'string' ? value : cellText(value, column.heading), onFormula);
            }
          }
          return toLine(cells);
        };
      },
      encodeAll(items, { list }, warn) {
        const onFormula = formulaWarning(warn);
        return list.length > 0 ? byteEncoder?.encode(items, list, (text) => encodeCell(text, onFormula)) : undefined;
      },
      transcoder: copyToCsv
        ? {
            accepts: isCopyEncoding,
            transcode(rows, columnCount, warn) {
              const onFormula = formulaWarning(warn);
              const types = (rows[0]!.encoding as CopyEncoding).types.slice(0, columnCount);
              return copyToCsv.encode(rows, types, (text) => encodeCell(text, onFormula));
            },
          }
        : undefined,
      head: (header, headings) =>
        joinLines(header, lineEnd) +
        (hasHeadings && headings.length > 0
          ? toLine(headings.map((heading) => encodeCell(heading)).join(delimiter))
          : ''),
      tail: (footer) => joinLines(footer, lineEnd),
      widen(rows, from, to) {
        const filling = (delimiter + emptyCell).repeat(to - Math.max(from, 1));
        return rows.replace(/((?:"[^"]*"|[^"\r\n]+)*)(?:\r\n?|\n)/g, (_, cells: string) =>
          toLine((cells === emptyRow ? emptyCell : cells) + filling),
        );
      },
    },
    options,
  );
}

function escapeForCharacterClass(characters: string): string {
  return characters.replace(/[\\\]^-]/g, '\\$&');
}

/** Returns a function that warns of a guarded formula the first time that it is called. */
function formulaWarning(warn: (message: string) => void): () => void {
  let hasWarned = false;
  return () => {
    if (!hasWarned) {
      warn(`text that a spreadsheet would run as a formula got a leading ' (escapeFormulas)`);
    }
    hasWarned = true;
  };
}
