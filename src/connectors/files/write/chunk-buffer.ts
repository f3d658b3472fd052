import { FatalError } from '../../../core/errors.js';
import type { Transaction } from '../../../core/run.js';
import type { Columns } from './columns.js';
import type { OutputFormat, OutputFileOptions } from './output-format.js';
import type { Block, ChunkIndex, FilePart, FileSet } from './file-set.js';
import { unencodable } from './output-encoding.js';
import { fieldHolding, invalidValue } from './value-text.js';

/** Text built by `+=` is many small objects. Encoding it early lets them die young, which is much cheaper. */
const MAX_DRAFT_LENGTH = 1 << 15;

/** Text for one file that is not encoded yet. `bytes` is counted only under `maxBytes`. */
interface Draft {
  readonly file: FilePart;
  text: string;
  count: number;
  bytes: number;
}

/** Holds one chunk's items as bytes, sorted into their files, until they are flushed or rolled back. */
export class ChunkBuffer<Item> {
  readonly data: Buffer[] = [];
  private readonly blocks: Block[] = [];
  private readonly start: { files: number; columns: number };

  constructor(
    private readonly format: OutputFormat<Item>,
    private readonly options: OutputFileOptions<Item> & { name: string | ((item: Item) => string) },
    private readonly set: FileSet,
    private readonly columns: Columns<Item>,
  ) {
    this.start = { files: set.files.length, columns: columns.list.length };
  }

  get index(): ChunkIndex {
    return {
      names: this.set.files.slice(this.start.files).map(({ name }) => name),
      headings: this.columns.headings.slice(this.start.columns),
      blocks: this.blocks,
    };
  }

  add(items: readonly Item[], transaction: Transaction, warn: (message: string) => void): void {
    const { format, set, columns } = this;
    const { name: naming, maxBytes } = this.options;
    transaction.onRollback(this.undo());
    if (format.isTable && !columns.isListed) columns.cover(items, maxBytes === undefined);
    if (columns.list.length > this.start.columns) this.checkHeadings();
    const isOneFile = typeof naming === 'string' && (maxBytes ?? this.options.maxItems) === undefined;
    const bytes = isOneFile && items.length > 0 && format.encodeAll?.(items, columns, warn);
    if (bytes) this.keep(set.current(naming) ?? set.begin(naming), items.length, bytes);
    else this.addOneByOne(items, warn);
  }

  private addOneByOne(items: readonly Item[], warn: (message: string) => void): void {
    const { format, set, columns } = this;
    const { name: naming, maxBytes } = this.options;
    const render = format.renderer(columns, warn);
    const { separator = '', encoding } = format;
    const maxItems = Math.min(this.options.maxItems ?? Infinity, format.capacity ?? Infinity);
    const frame = maxBytes ? encoding.mark + format.head([], columns.headings) + format.tail([]) : '';
    const room = (maxBytes ?? Infinity) - encoding.byteLength(frame);
    const separatorBytes = encoding.byteLength(separator);
    const drafts = new Map<string, Draft>();
    let draft: Draft | undefined;

    for (const item of items) {
      const text = render(item);
      const bytes = maxBytes ? encoding.byteLength(text) : 0;
      if (bytes > room) throw invalidValue(null, `takes ${bytes} bytes, too many for a file of at most ${maxBytes}`);
      const name = typeof naming === 'string' ? naming : naming(item);
      if (draft === undefined || draft.file.name !== name) {
        if (typeof name !== 'string') throw invalidValue(null, `its file name is ${String(name)}, which is not text`);
        draft = drafts.get(name);
        if (!draft) drafts.set(name, (draft = draftFor(set.current(name) ?? set.begin(name))));
      }
      const count = draft.file.count + draft.count;
      if (count >= maxItems || (count > 0 && draft.file.bytes + draft.bytes + separatorBytes + bytes > room)) {
        this.seal(draft, items);
        drafts.set(name, (draft = draftFor(set.begin(name))));
      } else if (count > 0 && separator) {
        draft.text += separator;
        draft.bytes += separatorBytes;
      }
      draft.text += text;
      draft.bytes += bytes;
      draft.count++;
      if (draft.text.length > MAX_DRAFT_LENGTH) this.seal(draft, items);
    }
    for (const each of drafts.values()) this.seal(each, items);
  }

  /** The headings are written last. One that cannot be is refused now, while its item can still be skipped. */
  private checkHeadings(): void {
    const head = this.format.head([], this.columns.headings);
    if (this.format.encoding.encode(head)) return;
    const message = `In the headings, ${unencodable(head, this.format.encoding).message}`;
    throw this.columns.isListed ? new FatalError(`${message}.`) : invalidValue(null, message);
  }

  private seal(draft: Draft, items: readonly Item[]): void {
    if (draft.count === 0) return;
    const bytes = this.format.encoding.encode(draft.text);
    if (!bytes) {
      const { character, message } = unencodable(draft.text, this.format.encoding);
      const field = items.map((item) => fieldHolding(item, character)).find((path) => path !== null);
      throw invalidValue(field ?? null, message);
    }
    this.keep(draft.file, draft.count, bytes);
    Object.assign(draft, draftFor(draft.file));
  }

  private keep(file: FilePart, count: number, bytes: Buffer): void {
    const block = [file.index, count, bytes.length, this.columns.list.length] as const;
    this.set.count(block);
    this.blocks.push(block);
    this.data.push(bytes);
  }

  private undo(): () => void {
    const [blocks, files, columns] = [this.blocks.length, this.set.files.length, this.columns.list.length];
    return () => {
      for (const block of this.blocks.splice(blocks)) this.set.count(block, -1);
      this.data.length = blocks;
      this.set.truncate(files);
      this.columns.truncate(columns);
    };
  }
}

function draftFor(file: FilePart): Draft {
  return { file, text: '', count: 0, bytes: 0 };
}
