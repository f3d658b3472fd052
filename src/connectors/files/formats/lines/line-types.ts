import { FatalError } from '../../../../core/errors.js';
import { isInstanceOf } from '../../../../core/realms.js';
import { quoteForMessage } from '../../../../schema/records/column-names.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { declaredColumnsOf, rowSchemaOf } from '../../../../schema/row-schema-of.js';
import type { RowOptions, RowType } from '../../../../schema/row-options.js';
import { checkOptions, delimiterNamed } from '../csv/csv-options.js';
import type { ColumnRanges, WidthOptions } from '../fixed-width/cut-columns.js';
import { delimitedLayout, fixedLayout, patternLayout, type LineLayout } from './line-layout.js';
import type { LineOptions, LineParser } from './line-scanner.js';

/** One kind of line in a file. */
export interface LineType {
  /**
   * Recognizes the lines of this type. Without it they begin with the type's name, which is the first cell if
   * delimited.
   */
  readonly match?: RegExp | ((line: string) => boolean);
  /**
   * Ranges for fixed width, a pattern with named groups, or the names of delimited cells (after the type's name, unless
   * there is `match`). By default those are the properties of `row`. With neither, the line's content is not read.
   */
  readonly columns?: ColumnRanges | RegExp | readonly string[];
  readonly row?: RowType;
}

/** The kinds of line in a file, by name. */
export type LineTypes = Readonly<Record<string, LineType>>;

/** Options of `recordTypesReader`. */
export interface RecordTypesReaderOptions<Types extends LineTypes = LineTypes>
  extends LineOptions, WidthOptions, Omit<RowOptions, 'row'> {
  readonly types: Types;
  /** What stands between the cells of delimited types. */
  readonly delimiter?: string;
  /** `"` (the default), `'` or `none`. A quoted cell cannot span lines. */
  readonly quote?: string;
}

/** What is read from a line of a type. */
export type FieldsOf<Type extends LineType> = Type extends { row: RowType<infer Row> }
  ? Row
  : Type extends { columns: readonly (infer Name extends string)[] }
    ? Record<Name, string>
    : Type extends { columns: infer Ranges extends ColumnRanges }
      ? Record<keyof Ranges, string>
      : Record<string, string>;

/** A line and its type. Testing `type` narrows `fields`. */
export type TypedLine<Types extends LineTypes = LineTypes> = {
  [Name in keyof Types]: { readonly type: `${Name & (string | number)}`; readonly fields: FieldsOf<Types[Name]> };
}[keyof Types];

/** A line before conversion. `type` is undefined when none fits, and `cells` is text when it says what is wrong. */
export interface SplitLine {
  readonly type: string | undefined;
  readonly cells: readonly string[] | string;
  readonly line: number;
}

/** A type of line that is ready for use: how its lines are recognized, split and converted. */
export interface ResolvedType extends LineLayout {
  readonly name: string;
  readonly schema: RowSchema | undefined;
  readonly test: (line: string) => boolean;
}

/**
 * Prepares the types, in the order in which they are tried. Those that are recognized by name come first, the longest
 * name before the others. Those with `match` follow as they are listed.
 */
export function resolveTypes(options: RecordTypesReaderOptions): ResolvedType[] {
  checkOptions({ delimiter: options.delimiter, quote: options.quote });
  const entries = Object.entries(options.types);
  if (entries.length === 0) {
    throw new FatalError('types must name at least one type of line.');
  }
  const rank = ([name, { match }]: [string, LineType]) => (match ? 0 : name.length + 1);
  return entries.sort((a, b) => rank(b) - rank(a)).map(([name, type]) => resolveType(name, type, options));
}

/** Makes the parser that finds the type of a line and splits it into that type's cells. */
export function typedLineParser(types: readonly ResolvedType[]): LineParser<SplitLine> {
  return (text, line, encoding) => ({ item: splitLine(types, text, line, encoding) });
}

function splitLine(types: readonly ResolvedType[], text: string, line: number, encoding: string): SplitLine {
  const type = types.find(({ test }) => test(text));
  if (type) {
    return { type: type.name, cells: type.split(text, encoding), line };
  }
  const names = types.map(({ name }) => name).join(', ');
  return { type: undefined, cells: `${quoteForMessage(text)} is of none of the types ${names}`, line };
}

function resolveType(name: string, { match, columns, row }: LineType, options: RecordTypesReaderOptions): ResolvedType {
  const schema = rowSchemaOf(row);
  const { strict = true } = options;
  const delimiter = options.delimiter && delimiterNamed(options.delimiter);
  const quote = options.quote === 'none' ? '' : (options.quote ?? '"');
  const byMatch = isInstanceOf(match, RegExp) ? (line: string) => line.search(match) >= 0 : match;
  const byPrefix = byMatch ?? ((line: string) => line.startsWith(name));
  if (isInstanceOf(columns, RegExp)) {
    return { name, schema, test: byPrefix, ...patternLayout(columns) };
  }
  if (columns && !isList(columns)) {
    return { name, schema, test: byPrefix, ...fixedLayout(columns, options) };
  }

  const names = columns ?? (schema && declaredColumnsOf(schema));
  if (names && !delimiter) {
    throw new FatalError(`The type ${name} needs ranges as its columns, or else a delimiter.`);
  }
  const plainStart = name + delimiter;
  const quotedStart = quote + name + quote + delimiter;
  const byCell = (line: string) =>
    line.startsWith(plainStart) || line.startsWith(quotedStart) || line.trimEnd() === name;
  const test = byMatch ?? (delimiter ? byCell : byPrefix);
  if (!names || !delimiter) {
    return { name, schema, test, columns: [], split: () => [] };
  }
  return { name, schema, test, ...delimitedLayout(names, { delimiter, quote, strict, leading: match ? 0 : 1 }) };
}

function isList(columns: ColumnRanges | readonly string[]): columns is readonly string[] {
  return Array.isArray(columns);
}
