import { FatalError, InvalidRecordError } from '../../../../core/errors.js';
import { BadRecord, type ItemReader, type ReadBatch, type ReadBudget } from '../../../../core/reader.js';
import type { StepRun } from '../../../../core/run.js';
import { quoteForMessage } from '../../../../schema/records/column-names.js';
import { LEFT_OUT, LineAccount, NEW_ACCOUNT, type AccountState } from '../../table/line-account.js';
import { readerSchemaOf, withSchemaDefaults } from '../../../../schema/row-schema-of.js';
import { findTypedColumns } from '../../../../schema/rows/column-matching.js';
import { rowMapper, type Conventions } from '../../../../schema/rows/row-mapper.js';
import { describeInput } from '../../read/describe-input.js';
import { announceColumns } from '../../table/announce-columns.js';
import { warnIfTotalsRow } from '../../table/table-guesses.js';
import { resolveInput, type InputFile, type InputIdentity } from '../../text/input-file.js';
import { openSheet, type OpenSheet } from './open-sheet.js';
import { serialDateCorrection } from './serial-dates.js';
import { findSheetLayout, type SheetLayout } from './sheet-layout.js';
import type { SheetPosition, SheetRow } from './sheet-rows.js';
import { markNulls, originOf, valuesOf } from './sheet-table.js';
import type { XlsxReaderOptions } from './xlsx-options.js';

/** `table` names the sheet and the row after which the records begin, which a restart must find unchanged. */
type XlsxCheckpoint = InputIdentity & {
  table: string;
  position: SheetPosition;
  conventions: Conventions;
  account?: AccountState;
};
type OpenTable<Row> = Required<Pick<ItemReader<Row>, 'read' | 'checkpoint' | 'progress' | 'close'>>;

/**
 * Reads the table on one sheet of an xlsx, xls, xlsb or ods workbook. Without `row`, cells are text: numbers in full,
 * dates in ISO 8601, and formulas as their last calculated value.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { xlsxReader } from 'chunkwise/files';
 * import { tableWriter } from 'chunkwise/sql';
 *
 * job('import-products', { files: { file: 'one' } }).step('load', (step) =>
 *   step
 *     .read(({ files }) => xlsxReader(files.file, { sheet: 'Products' }))
 *     .write(() => tableWriter('product')),
 * );
 * ```
 */
export function xlsxReader<Row extends object = Record<string, string>>(
  input: InputFile,
  options: XlsxReaderOptions<Row> = {},
): ItemReader<Row> {
  let sheet: OpenSheet | undefined;
  let table: OpenTable<Row> | undefined;
  const requireTable = () => {
    if (!table) {
      throw new FatalError('The reader is not open.');
    }
    return table;
  };
  return {
    readAhead: true,
    async open(state, run) {
      const saved = state as XlsxCheckpoint | undefined;
      const file = await resolveInput(input, saved);
      const onSheets = (sheets: readonly string[]) => describeInput(run, file, options, { sheets });
      sheet = await openSheet(file, { ...options, onSheets }, (message) => run.warn(message), run.signal);
      table = await openTable(file, sheet, options, saved, run);
    },
    read: (limit, budget) => requireTable().read(limit, budget),
    checkpoint: () => requireTable().checkpoint(),
    progress: () => table?.progress(),
    async close() {
      await table?.close();
      sheet?.close();
    },
  };
}

/** Finds the table on a sheet, surveys its values, and starts reading at the saved position or at the first record. */
async function openTable<Row extends object>(
  { name, size, sha256 }: InputIdentity & { name: string },
  sheet: OpenSheet,
  givenOptions: XlsxReaderOptions<Row>,
  saved: XlsxCheckpoint | undefined,
  run: StepRun,
): Promise<OpenTable<Row>> {
  const warn = (message: string) => run.warn(message);
  const schema = readerSchemaOf(givenOptions);
  const options = withSchemaDefaults(givenOptions, schema);
  const accountState = saved ? saved.account : NEW_ACCOUNT;
  const findings = { sheets: sheet.allNames, sheet: sheet.name, schema };
  describeInput(run, { name, sha256 }, options, findings);
  const layout = await findSheetLayout(sheet, schema, options, name, warn, accountState === undefined);
  const { columns, firstRecords, start } = layout;
  describeInput(run, { name, sha256 }, options, { ...findings, columns, firstRecords });
  const table = `${sheet.name}!${start.row}`;
  if (saved && saved.table !== table) {
    throw new FatalError(`${name} was read in part from another sheet or header. Launch the job anew.`);
  }
  if (columns.length === 0) {
    const empty = `${name}: the sheet ${quoteForMessage(sheet.name)} is empty${options.skipLines ? ' below skipLines' : ''}`;
    if (schema && options.header !== false) {
      throw new FatalError(`${empty}.`);
    }
    warn(empty);
  }
  const properties = announceColumns(name, columns, schema, options);
  const source = { name, columns, properties, warn, hasDateCells: true };
  const mapper = rowMapper<Row>(columns.length > 0 ? schema : undefined, options, source);
  const conventions = await mapper.survey(() => readGoodRows(sheet, layout, run.signal), saved?.conventions);

  const hasSchema = schema !== undefined;
  const onlyWarns = options.header !== undefined;
  const typedColumns = findTypedColumns(schema, columns);
  const account = new LineAccount(
    layout,
    { name, unit: 'row', hasSchema, typedColumns, onlyWarns, warn },
    accountState,
  );
  const correctSerialDates = serialDateCorrection(sheet.dayCount, options.dateFormat, schema, columns);
  function itemOf(row: SheetRow, problem: string | undefined): Row | BadRecord {
    const values = problem ? new BadRecord(new InvalidRecordError(problem)) : valuesOf(row, layout, hasSchema);
    if (values instanceof BadRecord) {
      return values;
    }
    if (options.lossless) {
      markNulls(values, row, layout);
    }
    correctSerialDates?.(values);
    return mapper.map(values);
  }

  let position = saved?.position ?? start;
  const batches = sheet.rows(position, options);
  /** The rows that have been parsed but not read, in reverse order. */
  let waiting: SheetRow[] = [];
  let last: SheetRow | undefined;
  let ended = false;
  return {
    async read(limit: number, budget: ReadBudget): Promise<ReadBatch<Row>> {
      const rows: SheetRow[] = [];
      const items: (Row | BadRecord)[] = [];
      let bytes = 0;
      while (!ended && rows.length < limit && (rows.length === 0 || bytes < budget.bytes)) {
        const row = waiting.pop();
        if (row) {
          const blankCount = Math.max(0, row.position.row - position.row - 1 - row.totalsAbove);
          const verdict = account.check(row.cells.slice(layout.margin), row.position.row, blankCount);
          position = row.position;
          if (verdict === LEFT_OUT) {
            continue;
          }
          last = row;
          rows.push(row);
          items.push(itemOf(row, verdict));
          bytes += row.length + Math.max(row.cells.length, columns.length);
        } else {
          const next = await batches.next();
          if (next.done) {
            ended = true;
            account.finish(0);
          } else {
            waiting = next.value.reverse();
          }
        }
      }
      if (ended && last) {
        warnIfTotalsRow(`${name}: row ${last.position.row}`, last.cells, warn);
      }
      return { items, bytes, origin: (index) => originOf(name, rows[index]!, layout) };
    },
    checkpoint: (): XlsxCheckpoint => ({ size, sha256, table, position, conventions, account: account.state() }),
    progress: () => (ended ? 1 : Math.min(1, position.offset / sheet.size)),
    async close() {
      await batches.return();
    },
  };
}

/** The values of the rows that have no problem, for the survey. */
async function* readGoodRows(sheet: OpenSheet, layout: SheetLayout, signal: AbortSignal) {
  for await (const rows of sheet.rows(layout.start)) {
    signal.throwIfAborted();
    yield rows.map((row) => valuesOf(row, layout, true)).filter((values) => Array.isArray(values));
  }
}
