import { FatalError } from '../../../../core/errors.js';
import type { ItemReader } from '../../../../core/reader.js';
import type { StepRun } from '../../../../core/run.js';
import { readerSchemaOf, withSchemaDefaults } from '../../../../schema/row-schema-of.js';
import { rowMapper } from '../../../../schema/rows/row-mapper.js';
import { describeInput } from '../../read/describe-input.js';
import { announceColumns } from '../../table/announce-columns.js';
import { NEW_ACCOUNT, type AccountState } from '../../table/line-account.js';
import { resolveInput, type InputFile } from '../../text/input-file.js';
import { openText, type TextFile } from '../../text/text-file.js';
import { findLayout, type CsvLayout } from './csv-layout.js';
import type { CsvReaderOptions } from './csv-options.js';
import { CsvRecords } from './csv-records.js';
import { unguardedNames } from './lossless-cells.js';
import { accountFor, fingerprintOf, OpenTable, type CsvCheckpoint } from './open-table.js';

/**
 * Reads a CSV file as people save it, gzipped too. Encoding, delimiter, title rows and the spelling of numbers and
 * dates are found from the file unless the options name them, and each guess is added to the run's warnings.
 * With `row`, items are validated instances of that class; without, records of the cells exactly as they are.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { csvReader } from 'chunkwise/files';
 * import { tableWriter } from 'chunkwise/sql';
 * import { IsInt, IsString } from 'class-validator';
 *
 * class ProductRow {
 *   @IsString() sku!: string;
 *   @IsInt() cents!: number;
 * }
 *
 * job('import-products', { files: { file: 'one' } }).step('load', (step) =>
 *   step
 *     .read(({ files }) => csvReader(files.file, { row: ProductRow }))
 *     .write(() => tableWriter('product')),
 * );
 * ```
 */
export function csvReader<Row extends object = Record<string, string>>(
  file: InputFile,
  options: CsvReaderOptions<Row> = {},
): ItemReader<Row> {
  let table: OpenTable<Row> | undefined;
  const requireOpenTable = () => {
    if (!table) {
      throw new Error('The CSV reader is not open.');
    }
    return table;
  };
  return {
    readAhead: true,
    async open(saved, run) {
      table = await openTable(file, options, saved as CsvCheckpoint | undefined, run);
    },
    read: (limit, budget) => requireOpenTable().read(limit, budget),
    checkpoint: () => requireOpenTable().checkpoint(),
    progress: () => table?.progress(),
    close: () => table?.records.cursor.close(),
  };
}

async function openTable<Row extends object>(
  input: InputFile,
  givenOptions: CsvReaderOptions<Row>,
  saved: CsvCheckpoint | undefined,
  run: StepRun,
): Promise<OpenTable<Row>> {
  const schema = readerSchemaOf(givenOptions);
  const options = withSchemaDefaults(givenOptions, schema);
  const { range } = options;
  const warn = (message: string) => run.warn(message);
  const text = await openText(await resolveInput(input, range), options, saved, warn);
  const from = saved ?? range;
  const accountState = from ? (from.account as AccountState | undefined) : NEW_ACCOUNT;
  describeInput(run, text.file, options, { schema });
  const layout = await findLayout(text, schema, options, warn, accountState === undefined);
  const { name } = text;
  const columns = unguardedNames(layout.columns, options);
  describeInput(run, text.file, options, { schema, columns, firstRecords: layout.firstRecords });
  if (saved && saved.layout !== fingerprintOf(layout)) {
    throw new FatalError(`${name} was read in part with another delimiter, quote or header. Launch the job anew.`);
  }
  if (layout.columns.length === 0) {
    const empty = `${name} is empty${options.skipLines ? ` after the ${options.skipLines} lines of skipLines` : ''}`;
    if (schema && options.header !== false) {
      throw new FatalError(`${empty}: it has no header and no records.`);
    }
    warn(empty);
  }
  const properties = announceColumns(name, columns, schema, options);
  const source = { name, columns, properties, delimiter: layout.dialect.delimiter, warn };
  const mapper = rowMapper(layout.columns.length > 0 ? schema : undefined, options, source);
  const conventions = await mapper.survey(() => wellFormedRows(text, layout, options), saved?.conventions);
  const records = await CsvRecords.open(text, layout, options, from ?? layout.start, range?.endLine);
  const hasSchema = schema !== undefined;
  const account = accountFor(name, layout, options, schema, warn, accountState);
  return new OpenTable(text, layout, options, hasSchema, records, account, mapper, conventions, warn);
}

/** Reads the well-formed rows from the start of the table, for the survey of its columns. */
async function* wellFormedRows(text: TextFile, layout: CsvLayout, options: CsvReaderOptions) {
  const records = await CsvRecords.open(text, layout, options, layout.start);
  try {
    while (await records.more()) {
      const rows: string[][] = [];
      for (let cells = records.next(); cells; cells = records.next()) {
        if (!records.problem) {
          rows.push([...cells]);
        }
      }
      yield rows;
    }
  } finally {
    await records.cursor.close();
  }
}
