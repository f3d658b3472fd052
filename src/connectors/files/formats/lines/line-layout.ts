import { FatalError } from '../../../../core/errors.js';
import { Tokenizer } from '../csv/tokenizer.js';
import { columnCutter, type ColumnRanges, type WidthOptions } from '../fixed-width/cut-columns.js';

/** How a line is divided into cells. */
export interface LineLayout {
  readonly columns: readonly string[];
  /** A cell for each column, or the reason why the line has none. */
  readonly split: (line: string, encoding: string) => string[] | string;
}

/** The layout of a line whose columns lie at fixed positions. */
export function fixedLayout(ranges: ColumnRanges, options: WidthOptions): LineLayout {
  const columns = Object.keys(ranges);
  if (columns.length === 0) {
    throw new FatalError('columns must name at least one column.');
  }
  return { columns, split: columnCutter(ranges, options) };
}

/** The layout of a line whose columns are the named groups of a pattern. */
export function patternLayout(given: RegExp): LineLayout {
  const pattern = new RegExp(given.source, given.flags.replace(/[gy]/g, ''));
  // The empty alternative always matches, and a match lists every group.
  const columns = Object.keys(new RegExp(`${pattern.source}|`, pattern.flags).exec('')?.groups ?? {});
  if (columns.length === 0) {
    throw new FatalError(`The pattern ${pattern} has no named group, such as (?<id>\\d+).`);
  }
  return {
    columns,
    split(line) {
      const groups = pattern.exec(line)?.groups;
      return groups ? columns.map((name) => groups[name] ?? '') : `does not match ${pattern}`;
    },
  };
}

/** The layout of a delimited line. Its first `leading` cells name its type, and are not columns. */
export function delimitedLayout(
  columns: readonly string[],
  { delimiter, quote, strict, leading }: { delimiter: string; quote: string; strict: boolean; leading: number },
): LineLayout {
  const dialect = { delimiter, quote, backslash: false, padded: false };
  return {
    columns,
    split(text) {
      const tokenizer = new Tokenizer({ text, ended: true, index: 0, line: 1 }, dialect, Infinity);
      const cells = (tokenizer.next() ?? []).slice(leading);
      if (tokenizer.flaw === 'too many cells') {
        return 'has too many fields';
      }
      if (tokenizer.flaw) {
        return 'has a stray quote. Write a quote inside a quoted cell twice, or set quote to none';
      }
      if (cells.length === columns.length) {
        return cells;
      }
      const hasTrailingDelimiter = cells.length === columns.length + 1 && cells.at(-1) === '';
      if (!strict || hasTrailingDelimiter) {
        return columns.map((_, index) => cells[index] ?? '');
      }
      return `has ${cells.length + leading} fields, but its type has ${columns.length + leading}`;
    },
  };
}
