import type { BadRecord, Origin, ReadBatch } from '../../core/reader.js';
import { showBadBytes } from '../text/bad-bytes.js';
import type { CsvLayout } from './csv-layout.js';
import type { CsvRecords } from './csv-records.js';
import { cellsOf } from './tokenizer.js';

/** Keeps only where each record lies in the text. Its raw text and cells are made again for the few that need them. */
export class CsvBatch<Item> implements ReadBatch<Item> {
  readonly items: (Item | BadRecord)[] = [];
  bytes = 0;
  // Not an arrow function: V8 puts a function literal that is assigned to a property straight into the old generation.
  // From there it would keep every item alive until a full collection, which doubled the time of reading.
  readonly origin = this.originAt.bind(this);
  private readonly texts: string[] = [];
  /** Start, end and line of each record. */
  private readonly places: number[] = [];

  constructor(
    private readonly file: string,
    private readonly layout: CsvLayout,
  ) {}

  add(item: Item | BadRecord, { text, start, end, line }: CsvRecords): void {
    this.items.push(item);
    this.texts.push(text);
    this.places.push(start, end, line);
    this.bytes += end - start + 1;
  }

  private originAt(index: number): Origin {
    const [start, end, line] = this.places.slice(index * 3, index * 3 + 3);
    const raw = showBadBytes(this.texts[index]!.slice(start, end));
    const { columns, dialect, width, ragged } = this.layout;
    return {
      file: this.file,
      line,
      raw,
      get row() {
        const cells = cellsOf(raw, dialect);
        // What the reader made up for is made up for here too, so that the row fits under its header.
        const fitted =
          (ragged && cells.length < width) || (cells.length === width && !cells.slice(columns.length).join(''));
        return {
          columns,
          cells: fitted ? columns.map((_, at) => cells[at] ?? '') : cells,
          delimiter: dialect.delimiter,
        };
      },
    };
  }
}
