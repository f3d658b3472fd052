import { FatalError, InvalidRecordError, type FieldError, type RecordError } from '../../../../core/errors.js';
import { BadRecord, type ItemReader } from '../../../../core/reader.js';
import { convertingReader, type Conversion } from '../../read/converting-reader.js';
import { scanningReader } from '../../read/scanning-reader.js';
import type { InputFile } from '../../text/input-file.js';
import { GroupScanner, type GroupState } from './group-scanner.js';
import { LineScanner } from './line-scanner.js';
import { resolveTypes, typedLineParser } from './line-types.js';
import type { FieldsOf, LineTypes, RecordTypesReaderOptions, SplitLine, TypedLine } from './line-types.js';
import { typedConversion, type ConvertedLine, type TypeConventions } from './typed-conversion.js';

const MAX_ERRORS = 20;

type NameOf<Types> = NoInfer<`${keyof Types & (string | number)}`>;

/** Options of `multiLineReader`. It needs `start`, `end` or both. */
export interface MultiLineReaderOptions<Types extends LineTypes = LineTypes> extends RecordTypesReaderOptions<Types> {
  /** The type of a record's first line. */
  readonly start?: NameOf<Types>;
  /** The type of a record's last line. */
  readonly end?: NameOf<Types>;
  /** Types whose lines are each a record by themselves, such as a file's header and footer. */
  readonly standalone?: readonly NameOf<Types>[];
}

/** The lines of one record, in their order and by their type. */
export interface MultiLineRecord<Types extends LineTypes = LineTypes> {
  readonly lines: readonly TypedLine<Types>[];
  readonly byType: { readonly [Name in keyof Types]: readonly FieldsOf<Types[Name]>[] };
}

/** Reads records that take several lines. A bad line makes its whole record bad, and no other. */
export function multiLineReader<const Types extends LineTypes>(
  input: InputFile,
  options: MultiLineReaderOptions<Types>,
): ItemReader<MultiLineRecord<Types>> {
  const types = resolveTypes(options);
  const { start, end, standalone = [] } = options;
  const names = Object.keys(options.types);
  if (start === undefined && end === undefined) {
    throw new FatalError('multiLineReader needs start, end or both.');
  }
  const unknown = [start, end, ...standalone].find((name) => name !== undefined && !names.includes(name));
  if (unknown !== undefined) {
    throw new FatalError(`${unknown} is not among the types ${names.join(', ')}.`);
  }
  const parse = typedLineParser(types);
  return convertingReader(
    input,
    (file) =>
      scanningReader<SplitLine[], GroupState>(file, options, {
        scanner: (context, saved) =>
          new GroupScanner(context, new LineScanner(context, saved, options, parse), options, saved?.inRejected),
      }),
    (name, warn) => groupConversion(typedConversion(types, options, name, warn), names),
  ) as ItemReader<MultiLineRecord<Types>>;
}

/** Converts each line of a record, and gathers the errors of all its bad lines. */
function groupConversion(
  lineConversion: Conversion<SplitLine, ConvertedLine, TypeConventions>,
  names: readonly string[],
): Conversion<SplitLine[], object, TypeConventions> {
  return {
    survey: (groups, saved) =>
      lineConversion.survey(async function* () {
        for await (const batch of groups()) {
          yield batch.flat();
        }
      }, saved),
    convert(group) {
      const lines: ConvertedLine[] = [];
      const byType = Object.fromEntries(names.map((name) => [name, [] as object[]]));
      const errors: FieldError[] = [];
      for (const line of group) {
        const converted = lineConversion.convert(line);
        if (converted instanceof BadRecord) {
          errors.push(...errorsOf(line, converted.error as RecordError));
          if (errors.length >= MAX_ERRORS) {
            break;
          }
        } else {
          lines.push(converted);
          byType[converted.type]!.push(converted.fields);
        }
      }
      return errors.length > 0 ? new BadRecord(new InvalidRecordError(errors)) : { lines, byType };
    },
  };
}

/** The errors of one line, with its type and number added so that it can be found within the record. */
function errorsOf({ type, line }: SplitLine, { errors }: RecordError): FieldError[] {
  return errors.map(({ field, message }) => ({
    field: field === null ? (type ?? null) : `${type}.${field}`,
    message: `${message} (line ${line})`,
  }));
}
