import type { StepRun } from '../../core/run.js';
import { attemptOf, type StepAttempt } from '../../core/step/step-attempt.js';
import { deleteCommitRow, hasCommitTable, insertCommitRow, readCommitState } from '../../database/commit-table.js';
import type { Database } from '../../database/database.js';
import type { SqlTransaction } from '../../database/sql-transaction.js';
import { decodeKey, encodeKey, type KeyValue } from './read/key-values.js';

/** A page of rows, between two marks. A reader's checkpoint contains the mark of its position. */
interface JournalPage<Cell = unknown> {
  readonly from: string;
  readonly to: string;
  readonly rows: Cell[][];
}

/** The journal is stored in pieces, each of which fits in the smallest `max_allowed_packet` of MySQL. */
const PIECE_LENGTH = 512 * 1024;

const journalsByAttempt = new WeakMap<StepAttempt, Map<Database, ReadJournal>>();

/**
 * The pages that a step has read from another database since its checkpoint.
 *
 * That database commits before the checkpoint does. If the step flags or deletes what it reads, a crash between the two
 * would take rows out of the input that its totals and its other targets have not got. So the pages commit with the
 * writes, and a replay reads them from here.
 */
export class ReadJournal {
  /** Is set by a writer to the same database. Without one, nothing is kept. */
  hasWriter = false;
  private recent: JournalPage[] = [];
  /** The pages that an earlier attempt has stored, by the mark at which they begin. */
  private readonly stored = new Map<string, JournalPage>();
  private storedPieceCount = 0;
  private loading?: Promise<void>;
  private lastSavedIn?: SqlTransaction;
  private readonly initialReaderState: unknown;

  private constructor(
    private readonly attempt: StepAttempt,
    private readonly database: Database,
  ) {
    this.initialReaderState = attempt.committedReaderState();
  }

  /** The journal that the step's readers and writers of this database share. A run without a job has none. */
  static of(run: StepRun, database: Database): ReadJournal | undefined {
    const attempt = attemptOf(run);
    if (!attempt) {
      return undefined;
    }
    const journals = journalsByAttempt.get(attempt) ?? new Map<Database, ReadJournal>();
    journalsByAttempt.set(attempt, journals);
    const journal = journals.get(database) ?? new ReadJournal(attempt, database);
    journals.set(database, journal);
    return journal;
  }

  /** The page that an earlier attempt read at this mark, if its writes committed and its checkpoint did not. */
  async find(mark: string): Promise<JournalPage | undefined> {
    this.loading ??= this.load().catch((error: unknown) => {
      this.loading = undefined;
      throw error;
    });
    await this.loading;
    return this.stored.get(mark);
  }

  add(page: JournalPage): void {
    // Readers open before writers, so only the first commit shows that no writer will come.
    if (!this.hasWriter && this.attempt.committedReaderState() !== this.initialReaderState) {
      this.recent = [];
      return;
    }
    this.dropCheckpointedPages();
    this.recent.push(page);
  }

  /** Stores the pages in the transaction of a chunk's writes. Of several writers, the first does it. */
  async save(transaction: SqlTransaction): Promise<void> {
    if (this.lastSavedIn === transaction) {
      return;
    }
    this.lastSavedIn = transaction;
    this.dropCheckpointedPages();
    const pagesByMark = new Map(this.recent.map((page) => [page.from, page]));
    const unread = [...this.stored.values()].filter(({ from }) => !pagesByMark.has(from));
    const pages = [...pagesByMark.values(), ...unread];
    await this.replacePieces(transaction, pages.length > 0 ? toPieces(pages) : []);
  }

  /** Deletes what is stored, once the last checkpoint has made it needless. */
  clear(transaction: SqlTransaction): Promise<void> {
    return this.replacePieces(transaction, []);
  }

  private async replacePieces(transaction: SqlTransaction, pieces: readonly string[]): Promise<void> {
    // Loading stops at the first missing piece, so the one after the last is deleted too.
    const usedCount = pieces.length > 0 ? pieces.length + 1 : 0;
    // The count never falls, because the transaction may be rolled back.
    this.storedPieceCount = Math.max(this.storedPieceCount, usedCount);
    for (let index = 0; index < this.storedPieceCount; index++) {
      const stream = this.streamOf(index);
      await deleteCommitRow(transaction, stream);
      const state = pieces[index];
      if (state !== undefined) {
        await insertCommitRow(transaction, { stream, owner: '', serial: 0, state });
      }
    }
  }

  private async load(): Promise<void> {
    const pieces: string[] = [];
    if (await hasCommitTable(this.database)) {
      let piece = await readCommitState(this.database, this.streamOf(0));
      while (piece !== undefined) {
        pieces.push(piece);
        piece = await readCommitState(this.database, this.streamOf(pieces.length));
      }
    }
    this.storedPieceCount = Math.max(this.storedPieceCount, pieces.length);
    const pages = pieces.length > 0 ? fromPieces(pieces) : [];
    for (const page of pages.slice(this.countCheckpointed(pages))) {
      this.stored.set(page.from, page);
    }
  }

  private dropCheckpointedPages(): void {
    for (const { from } of this.recent.splice(0, this.countCheckpointed(this.recent))) {
      this.stored.delete(from);
    }
  }

  /** Counts the pages before the checkpoint. It searches the text, since wrappers nest the reader's state in their own. */
  private countCheckpointed(pages: readonly JournalPage[]): number {
    const committed = JSON.stringify(this.attempt.committedReaderState() ?? null);
    return pages.findLastIndex(({ to }) => committed.includes(to)) + 1;
  }

  /** Retention finds the rows by the stream key that they start with. */
  private streamOf(pieceIndex: number): string {
    return `${this.attempt.streamKey} read ${pieceIndex}`;
  }
}

/** Base64 can be cut anywhere, and suits any character set. */
function toPieces(pages: readonly JournalPage[]): string[] {
  const encoded = pages.map((page) => ({ ...page, rows: page.rows.map((row) => row.map(encodeCell)) }));
  const text = Buffer.from(JSON.stringify(encoded)).toString('base64');
  const pieces: string[] = [];
  for (let start = 0; start < text.length; start += PIECE_LENGTH) {
    pieces.push(text.slice(start, start + PIECE_LENGTH));
  }
  return pieces;
}

function fromPieces(pieces: readonly string[]): JournalPage[] {
  const encoded = JSON.parse(Buffer.from(pieces.join(''), 'base64').toString()) as JournalPage<KeyValue>[];
  return encoded.map((page) => ({ ...page, rows: page.rows.map((row) => row.map(decodeKey)) }));
}

/** JSON would drop the sign of a negative zero, which makes no difference in a key. */
function encodeCell(value: unknown): KeyValue {
  return Object.is(value, -0) ? { float: '-0' } : encodeKey(value);
}
