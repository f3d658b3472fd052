import { FatalError, InvalidRecordError } from '../../core/errors.js';
import { BadRecord, type ReadBatch, type ReadBudget } from '../../core/reader.js';
import type { Conventions, RowMapper } from '../../schema/row-mapper.js';
import { noticeTotals } from '../../schema/table-guesses.js';
import type { TextCheckpoint, TextFile } from '../text/text-file.js';
import { CsvBatch } from './csv-batch.js';
import type { CsvLayout } from './csv-layout.js';
import type { CsvReaderOptions } from './csv-options.js';
import type { CsvRecords } from './csv-records.js';

export type CsvCheckpoint = TextCheckpoint & { readonly layout: string; readonly conventions: Conventions };

/** Tells whether a restart with other parameters would split the rest of the file differently. */
export function fingerprintOf({ dialect, start }: CsvLayout): string {
  return `${start.line}${dialect.delimiter}${dialect.quote}`;
}

/** A CSV reader between `open` and `close`. */
export class OpenTable<Row extends object> {
  private last: readonly string[] | undefined;
  private readonly said = new Set<string>();

  constructor(
    private readonly text: TextFile,
    private readonly layout: CsvLayout,
    private readonly options: CsvReaderOptions<Row>,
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
    const markedName = `\ufeff${firstName}`;
    while (batch.items.length < limit && batch.bytes < maxBytes) {
      const cells = records.next();
      if (cells === undefined) return false;
      const mayBeHeader = cells[0] === firstName || cells[0] === markedName;
      const problem = records.problem ?? (mayBeHeader ? this.checkRepeatedHeader(cells) : undefined);
      const item = problem === undefined ? mapper.map(cells) : new BadRecord(new InvalidRecordError(problem));
      if (mayBeHeader || item instanceof BadRecord) this.refuseReorderedHeader(cells);
      batch.add(item, records);
      this.last = cells;
    }
    return true;
  }

  /** Files that were joined end to end repeat their header. Without a row class, every row is kept as it is. */
  private checkRepeatedHeader(cells: readonly string[]): string | undefined {
    if (!this.layout.header?.every((name, index) => index === 0 || name === cells[index])) return undefined;
    if (this.options.row) return 'repeats the header';
    this.warnOnce('header', `line ${this.records.line} repeats the header, and was read as a record`);
    return undefined;
  }

  /** The records under such a header would pass, with their values in each other's properties. */
  private refuseReorderedHeader(cells: readonly string[]): void {
    const { header } = this.layout;
    if (!this.options.row || cells.length !== header?.length) return;
    const [names, row] = [header.map((name) => name.trim()), cells.map((cell) => cell.trim())];
    if (row.every((cell, index) => cell === names[index]) || !names.every((name) => row.includes(name))) return;
    throw new FatalError(
      `${this.text.name} line ${this.records.line} is a header with the columns in another order. Split the file there.`,
    );
  }

  private noticeTotal(): void {
    if (!this.last || !this.records.cursor.ended) return;
    noticeTotals(`line ${this.records.line}`, this.last, (message) => this.warnOnce('total', message));
  }

  private warnOnce(topic: string, message: string): void {
    if (!this.said.has(topic)) this.warn(`${this.text.name}: ${message}`);
    this.said.add(topic);
  }
}
