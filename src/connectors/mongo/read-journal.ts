import { createHash } from 'node:crypto';
import { messageOf, TransientError } from '../../core/errors.js';
import type { StepRun } from '../../core/run.js';
import { attemptOf, type StepAttempt } from '../../core/step/step-attempt.js';
import type { JournalFiles } from '../../storage/journal-files.js';
import { instanceFilesOf } from '../../storage/run-files.js';
import { codeOf, withFatalDiskErrors } from '../../storage/system-errors.js';

/** The documents of one read, between two marks. A reader's checkpoint contains the mark of its position. */
export interface JournalPage {
  readonly from: string;
  readonly to: string;
  /** As BSON in base64. */
  readonly documents: readonly string[];
  readonly positions: readonly string[];
}

/** The errors of a data folder that this process may not write to. A job that has no files does not need one. */
const READ_ONLY_CODES = ['EROFS', 'EACCES', 'EPERM'];

const journalsByAttempt = new WeakMap<StepAttempt, MongoReadJournal>();

/**
 * The pages that a step has read since its checkpoint, from the collections that it also writes to.
 *
 * MongoDB is written before the commit. If the step flags or deletes what it reads, a crash between the two would take
 * documents out of the input that its totals and its other targets have not got. So the pages go to the instance's work
 * files before the write, and a replay reads them from there.
 */
export class MongoReadJournal {
  private readonly writtenNamespaces = new Set<string>();
  private readonly namespacesReadUnkept = new Set<string>();
  private readerCount = 0;
  /** The pages that may be needed again, by the mark at which they begin. */
  private readonly pages = new Map<string, JournalPage>();
  /** Those that this attempt has read or replayed, in that order. */
  private readonly recent = new Set<JournalPage>();
  private readonly unsaved = new Set<JournalPage>();
  /** The marks at which each stored file's pages begin. */
  private readonly marksByFile = new Map<string, string[]>();
  private lastSeenReaderState: unknown;
  private loading?: Promise<void>;
  private isReadOnly = false;

  private constructor(
    private readonly attempt: StepAttempt,
    private readonly run: StepRun,
  ) {}

  /** The journal that the step's MongoDB readers and writers share. A run without a job has none. */
  static of(run: StepRun): MongoReadJournal | undefined {
    const attempt = attemptOf(run);
    if (!attempt) {
      return undefined;
    }
    const journal = journalsByAttempt.get(attempt) ?? new MongoReadJournal(attempt, run);
    journalsByAttempt.set(attempt, journal);
    return journal;
  }

  /** Numbers the step's readers, which are announced in the same order in every attempt. */
  addReader(): number {
    this.readerCount++;
    return this.readerCount;
  }

  addWriter(namespace: string): void {
    this.writtenNamespaces.add(namespace);
    if (this.namespacesReadUnkept.has(namespace)) {
      this.warnOfRisk(`${namespace} was read before its writer was opened`, 'Combine writers with writeToAll');
    }
  }

  /** Whether the pages of a collection are kept. A reader asks before each read. */
  keepsPagesOf(namespace: string): boolean {
    if (!this.writtenNamespaces.has(namespace)) {
      this.namespacesReadUnkept.add(namespace);
      return false;
    }
    return true;
  }

  /** The page that was read at this mark before, if there is one. */
  async replay(mark: string): Promise<JournalPage | undefined> {
    this.loading ??= this.useFiles((files) => this.load(files)).catch((error: unknown) => {
      this.loading = undefined;
      throw error;
    });
    await this.loading;
    this.dropCheckpointedPages();
    const page = this.pages.get(mark);
    if (page) {
      this.recent.add(page);
    }
    return page;
  }

  add(page: JournalPage): void {
    this.pages.set(page.from, page);
    this.recent.add(page);
    this.unsaved.add(page);
  }

  /** Makes the pages durable, and deletes the files that the checkpoint has passed. */
  async save(): Promise<void> {
    if (this.pages.size === 0) {
      return;
    }
    this.dropCheckpointedPages();
    await this.useFiles(async (files) => {
      await this.deleteNeedlessFiles(files);
      await this.storeUnsavedPages(files);
    });
  }

  /**
   * Saves, and then throws if another worker has taken the step over. That worker may have loaded the journal without
   * these pages, so their documents must stay in its input. Call it outside the step's transaction.
   */
  async saveAsOwner(): Promise<void> {
    if (this.pages.size > 0) {
      await this.save();
      await this.attempt.assertOwner();
    }
  }

  /** Deletes what is stored, once the last checkpoint has made it needless. */
  async clear(): Promise<void> {
    this.pages.clear();
    await this.useFiles((files) => this.deleteNeedlessFiles(files));
  }

  private async load(files: JournalFiles): Promise<void> {
    for (const [name, content] of await files.readAll()) {
      const pages = JSON.parse(content.toString()) as JournalPage[];
      this.noteFile(name, pages);
      for (const page of pages) {
        this.pages.set(page.from, page);
      }
    }
  }

  private async storeUnsavedPages(files: JournalFiles): Promise<void> {
    const pages = [...this.unsaved];
    if (!pages[0]) {
      return;
    }
    // Two workers that go on from one mark choose the same name, so only the pages of one of them count.
    const name = createHash('sha256').update(pages[0].from).digest('hex').slice(0, 32);
    const isCreated = await files.create(name, Buffer.from(JSON.stringify(pages)));
    if (!isCreated) {
      throw new TransientError('MongoDB: another worker has stored the documents of this chunk.');
    }
    this.noteFile(name, pages);
    for (const page of pages) {
      this.unsaved.delete(page);
    }
  }

  private noteFile(name: string, pages: readonly JournalPage[]): void {
    const marks = pages.map(({ from }) => from);
    this.marksByFile.set(name, marks);
  }

  private async deleteNeedlessFiles(files: JournalFiles): Promise<void> {
    for (const [name, marks] of this.marksByFile) {
      if (!marks.some((mark) => this.pages.has(mark))) {
        await files.delete(name);
        this.marksByFile.delete(name);
      }
    }
  }

  /** Searches the checkpoint's text for marks, since wrappers nest the reader's state in their own. */
  private dropCheckpointedPages(): void {
    const readerState = this.attempt.committedReaderState();
    if (readerState === this.lastSeenReaderState) {
      return;
    }
    this.lastSeenReaderState = readerState;
    const committed = JSON.stringify(readerState ?? null);
    const recent = [...this.recent];
    const checkpointedCount = recent.findLastIndex(({ to }) => committed.includes(to)) + 1;
    // Of readers that are read side by side, one may have been read ahead of its own checkpoint.
    const marksAhead = new Set<string>();
    for (const page of recent.slice(0, checkpointedCount)) {
      if (committed.includes(page.from) || marksAhead.has(page.from)) {
        marksAhead.add(page.to);
        continue;
      }
      this.pages.delete(page.from);
      this.recent.delete(page);
      this.unsaved.delete(page);
    }
  }

  private useFiles(work: (files: JournalFiles) => Promise<void>): Promise<void> {
    return withFatalDiskErrors('keep the documents that were read from MongoDB', async () => {
      if (this.isReadOnly) {
        return;
      }
      try {
        await work(instanceFilesOf(this.run).openJournal(this.attempt.streamKey));
      } catch (error) {
        if (!READ_ONLY_CODES.includes(codeOf(error) ?? '')) {
          throw error;
        }
        this.isReadOnly = true;
        const problem = `the documents that it reads cannot be kept in a work file (${messageOf(error)})`;
        this.warnOfRisk(problem, 'Make DATA_DIR writable');
      }
    });
  }

  private warnOfRisk(problem: string, remedy: string): void {
    this.run.warn(
      `${this.run.stepName}: ${problem}. If the step flags or deletes what it reads, a crash can leave a chunk out of its totals and its other targets. ${remedy}.`,
    );
  }
}
