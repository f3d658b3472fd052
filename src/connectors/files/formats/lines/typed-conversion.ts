import { InvalidRecordError } from '../../../../core/errors.js';
import { BadRecord } from '../../../../core/reader.js';
import { rowMapper, type Conventions } from '../../../../schema/rows/row-mapper.js';
import { delimiterNamed } from '../csv/csv-options.js';
import type { Conversion } from '../../read/converting-reader.js';
import type { RecordTypesReaderOptions, ResolvedType, SplitLine } from './line-types.js';

/**
 * The most lines that a survey reads. Without a limit, a rare type such as a header would make it read the whole file.
 */
const SURVEYED_LINES = 100_000;

/** How numbers and dates are written, for each type of line. */
export type TypeConventions = { readonly [type: string]: Conventions | undefined };
/** A line after conversion. */
export type ConvertedLine = { readonly type: string; readonly fields: object };

/** Converts each line with the schema of its type. */
export function typedConversion(
  types: readonly ResolvedType[],
  options: RecordTypesReaderOptions,
  file: string,
  warn: (message: string) => void,
): Conversion<SplitLine, ConvertedLine, TypeConventions> {
  const delimiter = options.delimiter && delimiterNamed(options.delimiter);
  const mappers = new Map(
    types.map(({ name, schema, columns }) => {
      return [name, rowMapper<object>(schema, options, { name: `${file} (${name})`, columns, delimiter, warn })];
    }),
  );
  return {
    async survey(lines, saved) {
      const found: [string, Conventions][] = [];
      for (const [name, mapper] of mappers) {
        const savedConventions = saved ? (saved[name] ?? {}) : undefined;
        const conventions = await mapper.survey(() => cellsOfType(lines(), name), savedConventions);
        found.push([name, conventions]);
      }
      return Object.fromEntries(found);
    },
    convert({ type = '', cells }) {
      if (typeof cells === 'string') {
        return new BadRecord(new InvalidRecordError(cells));
      }
      const fields = mappers.get(type)!.map(cells);
      return fields instanceof BadRecord ? fields : { type, fields };
    },
  };
}

/** The cells of the well-formed lines of one type, for its survey. */
async function* cellsOfType(batches: AsyncIterable<readonly SplitLine[]>, name: string) {
  let count = 0;
  for await (const lines of batches) {
    yield lines.flatMap(({ type, cells }) => (type === name && typeof cells !== 'string' ? [cells] : []));
    count += lines.length;
    if (count >= SURVEYED_LINES) {
      return;
    }
  }
}
