import { InvalidRecordError } from '../../../../core/errors.js';
import { BadRecord, type ReadBatch, type ReadBudget } from '../../../../core/reader.js';
import { LEFT_OUT, LineAccount, type AccountState } from '../../table/line-account.js';
import type { RowSchema } from '../../../../schema/row-schema.js';
import { findTypedColumns } from '../../../../schema/rows/column-matching.js';
import type { Conventions, RowMapper } from '../../../../schema/rows/row-mapper.js';
import { warnIfTotalsRow } from '../../table/table-guesses.js';
import type { TextCheckpoint, TextFile } from '../../text/text-file.js';
import { CsvBatch } from './csv-batch.js';
import type { CsvLayout } from './csv-layout.js';
import type { CsvOptions } from './csv-options.js';
import type { CsvRecords } from './csv-records.js';
import { LosslessCells } from './lossless-cells.js';

const BLANK_RECORD_WARNING =
  'is a blank row, and was read as a record. Set keepBlankRows to false to leave such rows out';

/** What a CSV reader saves, so that a restart reads on in the same way. */
export type CsvCheckpoint = TextCheckpoint & {
  readonly layout: string;
  readonly conventions: Conventions;
  readonly account?: AccountState;
};

/** Returns a text that changes when a restart with other parameters would split the rest of the file differently. */
export function fingerprintOf({ dialect, start }: CsvLayout): string {
  return `${start.line}${dialect.delimiter}${dialect.quote}${dialect.gaps ? 'aligned' : ''}`;
}

/** Makes the account of a CSV file's lines. */
export function accountFor(
  name: string,
  layout: CsvLayout,
  options: CsvOptions,
  schema: RowSchema | undefined,
  warn: (message: string) => void,
  saved: AccountState | undefined,
): LineAccount {
  const hasSchema = schema !== undefined;
  const typedColumns = findTypedColumns(schema, layout.columns);
  const onlyWarns = options.header !== undefined;
  return new LineAccount(layout, { name, unit: 'line', hasSchema, typedColumns, onlyWarns, warn }, saved);
}

/** A CSV reader between `open` and `close`. */
export class OpenTable<Row extends object> {
  private lastBatch: CsvBatch<Row> | undefined;
  private readonly warnedTopics = new Set<string>();
  private readonly losslessCells: LosslessCells | undefined;
  /** Where the next record starts, unless blank rows come first. */
  private nextLine: number;

  constructor(
    private readonly text: TextFile,
    private readonly layout: CsvLayout,
    private readonly options: CsvOptions,
    hasSchema: boolean,
    readonly records: CsvRecords,
    private readonly account: LineAccount,
    private readonly mapper: RowMapper<Row>,
    private readonly conventions: Conventions,
    private readonly warn: (message: string) => void,
  ) {
    if (options.lossless) {
      this.losslessCells = new LosslessCells(options, hasSchema, (topic, message) => this.warnOnce(topic, message));
    }
    this.nextLine = records.cursor.line;
    records.onTrailingDelimiters = (line) =>
      this.warnOnce('surplus', `line ${line} has more cells than the header; those are empty, and were left out`);
    records.onPossibleStrayQuotes = (first, last) =>
      this.warnOnce('quotes', `lines ${first} to ${last} are one record by their quotes, but each looks like a record`);
  }

  async read(limit: number, budget?: ReadBudget): Promise<ReadBatch<Row>> {
    const { records } = this;
    const batch = new CsvBatch<Row>(this.text.name, this.layout, limit);
    const maxBytes = Math.max(1, budget?.bytes ?? Infinity);
    while (!this.fill(batch, limit, maxBytes)) {
      const hasMore = await records.more();
      if (!hasMore) {
        this.finishAccount();
        break;
      }
    }
    if (batch.items.length > 0) {
      this.lastBatch = batch;
    }
    if (batch.items.length < limit && batch.bytes < maxBytes) {
      this.checkLastRowForTotals();
    }
    return batch;
  }

  checkpoint(): CsvCheckpoint {
    const position = this.text.checkpoint(this.records.cursor.position());
    return {
      ...position,
      layout: fingerprintOf(this.layout),
      conventions: this.conventions,
      account: this.account.state(),
    };
  }

  progress(): number {
    const { cursor } = this.records;
    const { range } = this.options;
    if (!range) {
      return cursor.progress();
    }
    return Math.min(1, (cursor.line - range.line) / Math.max(1, range.endLine - range.line));
  }

  /** Adds records to the batch. Returns false when the window ran out before the batch was full. */
  private fill(batch: CsvBatch<Row>, limit: number, maxBytes: number): boolean {
    const { records, account } = this;
    while (batch.items.length < limit && batch.bytes < maxBytes) {
      const cells = records.next();
      if (cells === undefined) {
        return false;
      }
      const verdict = account.check(cells, records.line, records.line - this.nextLine);
      this.nextLine = records.cursor.line;
      if (verdict === LEFT_OUT) {
        continue;
      }
      const problem = verdict ?? (records.problem && this.withAdvice(records.problem, cells));
      const item = problem === undefined ? this.itemOf(cells) : new BadRecord(new InvalidRecordError(problem));
      batch.add(item, records);
    }
    return true;
  }

  private finishAccount(): void {
    const { range } = this.options;
    const { line } = this.records.cursor;
    if (!range || range.isLast) {
      this.account.finish(line - this.nextLine);
      this.nextLine = line;
    }
  }

  private itemOf(cells: readonly string[]): Row | BadRecord {
    const { records, losslessCells } = this;
    if (this.options.keepBlankRows && records.quotedEmptyCells.length === 0 && cells.every(isEmpty)) {
      this.warnOnce('blank', `line ${records.line} ${BLANK_RECORD_WARNING}`);
    }
    return this.mapper.map(losslessCells ? losslessCells.valuesOf(cells, records.quotedEmptyCells) : cells);
  }

  private withAdvice(problem: string, cells: readonly string[]): string {
    const { missingNameAdvice, width } = this.layout;
    return missingNameAdvice && cells.length === width + 1 ? `${problem}: ${missingNameAdvice}` : problem;
  }

  private checkLastRowForTotals(): void {
    if (!this.lastBatch || !this.records.cursor.ended) {
      return;
    }
    const { line, row } = this.lastBatch.origin(this.lastBatch.items.length - 1);
    warnIfTotalsRow(`line ${line}`, row!.cells, (message) => this.warnOnce('total', message));
  }

  private warnOnce(topic: string, message: string): void {
    if (!this.warnedTopics.has(topic)) {
      this.warn(`${this.text.name}: ${message}`);
    }
    this.warnedTopics.add(topic);
  }
}

function isEmpty(cell: string): boolean {
  return cell === '';
}
