import type { BadRecord, Origin, ReadBatch } from '../../../../core/reader.js';
import { showBadBytes } from '../../text/bad-bytes.js';
import type { CsvLayout } from './csv-layout.js';
import type { CsvRecords } from './csv-records.js';
import { cellsOf } from './tokenizer.js';

const PLACE_SIZE = 4;
const MOST_EXPECTED = 1024;

/** Keeps only where each record lies in the text. Its raw text and cells are made again for the few that need them. */
export class CsvBatch<Item> implements ReadBatch<Item> {
  readonly items: (Item | BadRecord)[] = [];
  bytes = 0;
  // Not an arrow function: V8 puts a function literal that is assigned to a property straight into the old generation.
  // From there it would keep every item alive until a full collection, which doubled the time of reading.
  readonly origin = this.originAt.bind(this);
  /** The windows of text that the records lie in. */
  private readonly texts: string[] = [];
  /** For each record: its window, start, end and line. Unlike an array, the garbage collector need not copy it. */
  private places: Float64Array;

  constructor(
    private readonly file: string,
    private readonly layout: CsvLayout,
    expected: number,
  ) {
    this.places = new Float64Array(Math.min(expected, MOST_EXPECTED) * PLACE_SIZE);
  }

  add(item: Item | BadRecord, { text, start, end, line }: CsvRecords): void {
    const { texts } = this;
    const at = (this.items.push(item) - 1) * PLACE_SIZE;
    if (at === this.places.length) this.grow();
    if (texts[texts.length - 1] !== text) texts.push(text);
    const { places } = this;
    places[at] = texts.length - 1;
    places[at + 1] = start;
    places[at + 2] = end;
    places[at + 3] = line;
    this.bytes += end - start + 1;
  }

  private grow(): void {
    const { places } = this;
    this.places = new Float64Array(places.length * 2);
    this.places.set(places);
  }

  private originAt(index: number): Origin {
    const [window, start, end, line] = this.places.subarray(index * PLACE_SIZE, (index + 1) * PLACE_SIZE);
    const raw = showBadBytes(this.texts[window!]!.slice(start, end));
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
