import type { BadRecord, Origin, ReadBatch } from '../../../../core/reader.js';
import { showBadBytes } from '../../text/bad-bytes.js';
import type { CsvLayout } from './csv-layout.js';
import type { CsvRecords } from './csv-records.js';
import { cellsOf } from './tokenizer.js';

/** How many numbers are kept for each record. */
const LOCATION_SIZE = 4;
const MAX_INITIAL_RECORDS = 1024;

/** A batch of items that keeps only where each record lies in the text. The raw text and cells are made again for the few that need them. */
export class CsvBatch<Item> implements ReadBatch<Item> {
  readonly items: (Item | BadRecord)[] = [];
  bytes = 0;
  // This is not an arrow function, because V8 puts a function literal that is assigned to a property straight into the old generation.
  // From there it would keep every item alive until a full collection, which doubled the time of reading.
  readonly origin = this.originAt.bind(this);
  /** The windows of text that the records lie in. */
  private readonly texts: string[] = [];
  /** For each record: its window, start, end and line. Unlike an array, the garbage collector need not copy it. */
  private locations: Float64Array;

  constructor(
    private readonly file: string,
    private readonly layout: CsvLayout,
    expectedCount: number,
  ) {
    this.locations = new Float64Array(Math.min(expectedCount, MAX_INITIAL_RECORDS) * LOCATION_SIZE);
  }

  add(item: Item | BadRecord, { text, start, end, line }: CsvRecords): void {
    const { texts } = this;
    const offset = this.items.length * LOCATION_SIZE;
    this.items.push(item);
    if (offset === this.locations.length) {
      this.grow();
    }
    if (texts[texts.length - 1] !== text) {
      texts.push(text);
    }
    const { locations } = this;
    locations[offset] = texts.length - 1;
    locations[offset + 1] = start;
    locations[offset + 2] = end;
    locations[offset + 3] = line;
    this.bytes += end - start + 1;
  }

  private grow(): void {
    const { locations } = this;
    this.locations = new Float64Array(locations.length * 2);
    this.locations.set(locations);
  }

  private originAt(index: number): Origin {
    const [window, start, end, line] = this.locations.subarray(index * LOCATION_SIZE, (index + 1) * LOCATION_SIZE);
    const raw = showBadBytes(this.texts[window!]!.slice(start, end));
    const { columns, dialect, width, isRagged, hasOnlyTrailingDelimiters } = this.layout;
    return {
      file: this.file,
      line,
      raw,
      get row() {
        const cells = cellsOf(raw, dialect);
        // As in the reader, missing last cells are added and empty surplus ones dropped, so the row fits its header.
        const needsFitting =
          (isRagged && cells.length < width) ||
          (cells.length === width && !cells.slice(columns.length).join('')) ||
          hasOnlyTrailingDelimiters?.(cells);
        return {
          columns,
          cells: needsFitting ? columns.map((_, column) => cells[column] ?? '') : cells,
          delimiter: dialect.delimiter,
        };
      },
    };
  }
}
