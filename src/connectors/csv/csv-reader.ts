import { FatalError, InvalidRecordError } from '../../core/errors.js';
import { BadRecord, type ItemReader, type ReadBatch, type ReadBudget } from '../../core/reader.js';
import type { StepRun } from '../../core/run.js';
import { quote } from '../../schema/column-names.js';
import { isBlank } from '../../schema/find-header.js';
import { rowMapper, type Conventions, type RowMapper } from '../../schema/row-mapper.js';
import { resolveInput, type InputFile } from '../text/input-file.js';
import { openText, type TextCheckpoint, type TextFile } from '../text/text-file.js';
import { CsvBatch } from './csv-batch.js';
import { findLayout, type CsvLayout } from './csv-layout.js';
import type { CsvOptions } from './csv-options.js';
import { CsvRecords } from './csv-records.js';

export type CsvCheckpoint = TextCheckpoint & { readonly layout: string; readonly conventions: Conventions };

const TOTAL =
  /^\W*((grand |sub-?)?totals?|totale?s|totale|totaal|sum|summe|gesamt(summe)?|итого|合計|合计|总计|합계)(?![\p{L}\d])/iu;

/**
 * Reads a CSV file as people save it, gzipped too. Encoding, delimiter, title rows and the spelling of numbers and
 * dates are found from the file unless the options name them, and each guess is added to the run's warnings.
 * With `row`, items are validated instances of that class; without, records of the cells exactly as they are.
 */
export function csvReader<Row extends object = Record<string, string>>(
  file: InputFile,
  options: CsvOptions<Row> = {},
): ItemReader<Row, CsvCheckpoint> {
  let table: OpenTable<Row> | undefined;
  const opened = () => {
    if (!table) throw new Error('The CSV reader is not open.');
    return table;
  };
  return {
    readAhead: true,
    async open(saved, run) {
      table = await openTable(file, options, saved, run);
    },
    read: (limit, budget) => opened().read(limit, budget),
    checkpoint: () => opened().checkpoint(),
    progress: () => table?.progress(),
    close: () => table?.records.cursor.close(),
  };
}

async function openTable<Row extends object>(
  input: InputFile,
  options: CsvOptions<Row>,
  saved: CsvCheckpoint | undefined,
  run: StepRun,
): Promise<OpenTable<Row>> {
  const { range, row } = options;
  const warn = (message: string) => run.warn(message);
  const text = await openText(await resolveInput(input, range), options, saved, warn);
  const layout = await findLayout(text, options, warn);
  const { name } = text;
  if (saved && saved.layout !== fingerprintOf(layout)) {
    throw new FatalError(`${name} was read in part with another delimiter, quote or header. Launch the job anew.`);
  }
  if (layout.columns.length === 0) {
    const empty = `${name} is empty${options.skipLines ? ` after the ${options.skipLines} lines of skipLines` : ''}`;
    if (row && options.header !== false) throw new FatalError(`${empty}: it has no header and no records.`);
    warn(empty);
  }
  const source = { name, columns: layout.columns, delimiter: layout.dialect.delimiter, warn };
  const mapper = rowMapper(layout.columns.length > 0 ? options : {}, source);
  const conventions = await mapper.survey(() => goodRows(text, layout, options, run.signal), saved?.conventions);
  const records = await CsvRecords.open(text, layout, options, saved ?? range ?? layout.start, range?.endLine);
  return new OpenTable(text, layout, options, records, mapper, conventions, warn);
}

function fingerprintOf({ dialect, start }: CsvLayout): string {
  return `${start.line}${dialect.delimiter}${dialect.quote}`;
}

async function* goodRows(text: TextFile, layout: CsvLayout, options: CsvOptions, signal: AbortSignal | undefined) {
  const records = await CsvRecords.open(text, layout, options, layout.start);
  try {
    while (await records.more()) {
      signal?.throwIfAborted();
      const rows: string[][] = [];
      for (let cells; (cells = records.next());) if (!records.problem) rows.push(cells);
      yield rows;
    }
  } finally {
    await records.cursor.close();
  }
}

class OpenTable<Row extends object> {
  private last: readonly string[] | undefined;
  private readonly said = new Set<string>();

  constructor(
    private readonly text: TextFile,
    private readonly layout: CsvLayout,
    private readonly options: CsvOptions<Row>,
    readonly records: CsvRecords,
    private readonly mapper: RowMapper<Row>,
    private readonly conventions: Conventions,
    private readonly warn: (message: string) => void,
  ) {
    records.onSuspect = (first, last) =>
      this.warnOnce('quotes', `lines ${first} to ${last} are one record by their quotes, but each looks like a record`);
  }

  async read(limit: number, budget?: ReadBudget): Promise<ReadBatch<Row>> {
    const { records } = this;
    const batch = new CsvBatch<Row>(this.text.name, this.layout);
    const maxBytes = Math.max(1, budget?.bytes ?? Infinity);
    while (!this.fill(batch, limit, maxBytes)) {
      if (await records.more()) continue;
      this.noticeTotal();
      break;
    }
    return batch;
  }

  checkpoint(): CsvCheckpoint {
    const place = this.text.checkpoint(this.records.cursor.position());
    return { ...place, layout: fingerprintOf(this.layout), conventions: this.conventions };
  }

  progress(): number {
    const { cursor } = this.records;
    const { range } = this.options;
    if (!range) return cursor.progress();
    return Math.min(1, (cursor.line - range.line) / Math.max(1, range.endLine - range.line));
  }

  /** False when the window ran out before the batch was full. */
  private fill(batch: CsvBatch<Row>, limit: number, maxBytes: number): boolean {
    const { records, mapper } = this;
    const firstName = this.layout.header?.[0];
    while (batch.items.length < limit && batch.bytes < maxBytes) {
      const cells = records.next();
      if (cells === undefined) return false;
      const problem = records.problem ?? (cells[0] === firstName ? this.checkRepeatedHeader(cells) : undefined);
      batch.add(problem === undefined ? mapper.map(cells) : new BadRecord(new InvalidRecordError(problem)), records);
      this.last = cells;
    }
    return true;
  }

  /** Files that were joined end to end repeat their header. Without a row class, every row is kept as it is. */
  private checkRepeatedHeader(cells: readonly string[]): string | undefined {
    if (!this.layout.header?.every((name, index) => name === cells[index])) return undefined;
    if (this.options.row) return 'repeats the header';
    this.warnOnce('header', `line ${this.records.line} repeats the header, and was read as a record`);
    return undefined;
  }

  private noticeTotal(): void {
    const label = this.last?.find((cell) => !isBlank(cell));
    if (label === undefined || !this.records.cursor.ended || !TOTAL.test(label.slice(0, 100))) return;
    this.warnOnce(
      'total',
      `line ${this.records.line} (${quote(label)}) looks like a row of totals. Remove it if it is`,
    );
  }

  private warnOnce(topic: string, message: string): void {
    if (!this.said.has(topic)) this.warn(`${this.text.name}: ${message}`);
    this.said.add(topic);
  }
}
