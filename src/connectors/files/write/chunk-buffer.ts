import { EncodedRow } from '../../../core/encoded-row.js';
import { FatalError } from '../../../core/errors.js';
import type { Transaction } from '../../../core/run.js';
import { type Columns, readsLeadingFields } from './columns.js';
import type { OutputFormat, OutputFileOptions } from './output-format.js';
import type { Block, ChunkIndex, FilePart, FileSet } from './file-set.js';
import { findUnencodable } from './output-encoding.js';
import { fieldHolding, invalidValue } from './value-text.js';

/** Text built by `+=` is many small objects. Encoding it early lets them die young, which is much cheaper. */
const MAX_DRAFT_LENGTH = 32 * 1024;

/** Text for one file that is not encoded yet. `bytes` is counted only when `maxBytes` is set. */
interface Draft {
  readonly file: FilePart;
  text: string;
  count: number;
  bytes: number;
}

/** Holds one chunk's items as bytes, sorted into their files, until they are flushed or rolled back. */
export class ChunkBuffer<Item> {
  /** The bytes of each block. */
  readonly data: Buffer[] = [];
  private readonly blocks: Block[] = [];
  private readonly fileCountAtStart: number;
  private readonly columnCountAtStart: number;

  constructor(
    private readonly format: OutputFormat<Item>,
    private readonly options: OutputFileOptions<Item> & { name: string | ((item: Item) => string) },
    private readonly fileSet: FileSet,
    private readonly columns: Columns<Item>,
  ) {
    this.fileCountAtStart = fileSet.files.length;
    this.columnCountAtStart = columns.list.length;
  }

  get index(): ChunkIndex {
    return {
      names: this.fileSet.files.slice(this.fileCountAtStart).map(({ name }) => name),
      headings: this.columns.headings.slice(this.columnCountAtStart),
      blocks: this.blocks,
    };
  }

  add(entries: readonly (Item | EncodedRow<Item>)[], transaction: Transaction, warn: (message: string) => void): void {
    const { format, fileSet, columns, options } = this;
    transaction.onRollback(this.createUndo());
    let items = entries as readonly Item[];
    if (entries.some(isEncoded)) {
      if (entries.every(isEncoded) && this.tryAddEncoded(entries, warn)) {
        return;
      }
      items = entries.map((entry) => (isEncoded(entry) ? entry.toItem() : entry));
    }
    this.addColumnsOf(items);
    if (isOneFile(options) && items.length > 0) {
      const bytes = format.encodeAll?.(items, columns, warn);
      if (bytes) {
        this.addBlock(fileSet.currentOrBegin(options.name), items.length, bytes);
        return;
      }
    }
    this.addOneByOne(items, warn);
  }

  /** Adds nothing but columns, and returns false, if the rows must be decoded after all. */
  private tryAddEncoded(rows: readonly EncodedRow<Item>[], warn: (message: string) => void): boolean {
    const { format, fileSet, columns, options } = this;
    const first = rows[0]!;
    const { encoding } = first;
    if (!isOneFile(options) || !format.transcoder?.accepts(encoding) || rows.some((row) => row.encoding !== encoding)) {
      return false;
    }
    this.addColumnsOf([first.toItem()]);
    const { list } = columns;
    const bytes = readsLeadingFields(list, encoding.columns) && format.transcoder.transcode(rows, list.length, warn);
    if (bytes) {
      this.addBlock(fileSet.currentOrBegin(options.name), rows.length, bytes);
    }
    return Boolean(bytes);
  }

  private addColumnsOf(items: readonly Item[]): void {
    const { format, columns } = this;
    if (format.isTable && !columns.isListed) {
      const mayAddColumns = this.options.maxBytes === undefined;
      columns.addPropertiesOf(items, mayAddColumns);
    }
    if (columns.list.length > this.columnCountAtStart) {
      this.assertHeadingsEncodable();
    }
  }

  private addOneByOne(items: readonly Item[], warn: (message: string) => void): void {
    const { format, fileSet, columns } = this;
    const { name: nameOption, maxBytes } = this.options;
    const render = format.renderer(columns, warn);
    const { separator = '', encoding } = format;
    const maxItems = Math.min(this.options.maxItems ?? Infinity, format.capacity ?? Infinity);
    const emptyFile = maxBytes ? encoding.byteOrderMark + format.head([], columns.headings) + format.tail([]) : '';
    const bytesForItems = (maxBytes ?? Infinity) - encoding.byteLength(emptyFile);
    const separatorBytes = encoding.byteLength(separator);
    const draftsByName = new Map<string, Draft>();
    let draft: Draft | undefined;

    for (const item of items) {
      const text = render(item);
      const bytes = maxBytes ? encoding.byteLength(text) : 0;
      if (bytes > bytesForItems) {
        throw invalidValue(null, `takes ${bytes} bytes, too many for a file of at most ${maxBytes}`);
      }
      const name = typeof nameOption === 'string' ? nameOption : nameOption(item);
      if (draft === undefined || draft.file.name !== name) {
        draft = this.findOrStartDraft(name, draftsByName);
      }
      const itemsInFile = draft.file.count + draft.count;
      const bytesWithItem = draft.file.bytes + draft.bytes + separatorBytes + bytes;
      const isFileFull = itemsInFile >= maxItems || (itemsInFile > 0 && bytesWithItem > bytesForItems);
      if (isFileFull) {
        this.encodeDraft(draft, items);
        draft = emptyDraft(fileSet.begin(name));
        draftsByName.set(name, draft);
      } else if (itemsInFile > 0 && separator) {
        draft.text += separator;
        draft.bytes += separatorBytes;
      }
      draft.text += text;
      draft.bytes += bytes;
      draft.count++;
      if (draft.text.length > MAX_DRAFT_LENGTH) {
        this.encodeDraft(draft, items);
      }
    }
    for (const remaining of draftsByName.values()) {
      this.encodeDraft(remaining, items);
    }
  }

  private findOrStartDraft(name: string, draftsByName: Map<string, Draft>): Draft {
    // The name comes from a user's function, which may return anything.
    if (typeof name !== 'string') {
      throw invalidValue(null, `its file name is ${String(name)}, which is not text`);
    }
    let draft = draftsByName.get(name);
    if (!draft) {
      draft = emptyDraft(this.fileSet.currentOrBegin(name));
      draftsByName.set(name, draft);
    }
    return draft;
  }

  /** Headings are written when the step ends. One that cannot be is refused now, while its item can still be skipped. */
  private assertHeadingsEncodable(): void {
    const head = this.format.head([], this.columns.headings);
    if (this.format.encoding.encode(head)) {
      return;
    }
    const message = `In the headings, ${findUnencodable(head, this.format.encoding).message}`;
    throw this.columns.isListed ? new FatalError(`${message}.`) : invalidValue(null, message);
  }

  /** Turns a draft's text into a block, and empties the draft. `items` serve only to name the field in an error. */
  private encodeDraft(draft: Draft, items: readonly Item[]): void {
    if (draft.count === 0) {
      return;
    }
    const bytes = this.format.encoding.encode(draft.text);
    if (!bytes) {
      const { character, message } = findUnencodable(draft.text, this.format.encoding);
      const field = items.map((item) => fieldHolding(item, character)).find((path) => path !== null);
      throw invalidValue(field ?? null, message);
    }
    this.addBlock(draft.file, draft.count, bytes);
    draft.text = '';
    draft.count = 0;
    draft.bytes = 0;
  }

  private addBlock(file: FilePart, itemCount: number, bytes: Buffer): void {
    const block: Block = [file.index, itemCount, bytes.length, this.columns.list.length];
    this.fileSet.addToTotals(block);
    this.blocks.push(block);
    this.data.push(bytes);
  }

  /** Makes a function that takes back every block, file and column that is added from now on. */
  private createUndo(): () => void {
    const blockCount = this.blocks.length;
    const fileCount = this.fileSet.files.length;
    const columnCount = this.columns.list.length;
    return () => {
      const removedBlocks = this.blocks.splice(blockCount);
      for (const block of removedBlocks) {
        this.fileSet.subtractFromTotals(block);
      }
      this.data.length = blockCount;
      this.fileSet.truncate(fileCount);
      this.columns.truncate(columnCount);
    };
  }
}

/** Whether all items go to one file, whose name is fixed. */
export function isOneFile<Options extends OutputFileOptions<never>>(
  options: Options,
): options is Options & { name: string } {
  return typeof options.name === 'string' && (options.maxBytes ?? options.maxItems) === undefined;
}

function isEncoded<Item>(entry: Item | EncodedRow<Item>): entry is EncodedRow<Item> {
  return entry instanceof EncodedRow;
}

function emptyDraft(file: FilePart): Draft {
  return { file, text: '', count: 0, bytes: 0 };
}
