import type { StoredFile } from '../core/run.js';
import type { JournalFiles } from './journal-files.js';
import type { Spool, SpoolEnd } from './spool.js';

/** The work files and outputs of one instance, which its restarts and partitions share. */
export interface InstanceFiles {
  /** The folder on this machine that jobs know as `run.output.directory`. */
  readonly directory: string;
  /** The folder on this machine that jobs know as `run.output.workDirectory`. */
  readonly workDirectory: string;

  /** Opens a stream's spool at the end that was last committed, or at null to start it. */
  openSpool<Index>(streamKey: string, committedEnd: SpoolEnd | null): Spool<Index>;

  openJournal(streamKey: string): JournalFiles;

  /**
   * Stores a whole work file, durably from the step's next commit on. `write` writes it to the local path that it is given, and if that throws, nothing
   * is kept. Later steps find the file under `fileName` in `workDirectory`. The name must be new, and not a user's text.
   */
  saveWorkFile<Result>(fileName: string, write: (path: string) => Promise<Result>): Promise<Result>;

  /**
   * Builds a stream's finished files and makes them outputs, under safe names that no other stream has. No file is ever
   * seen half-written. `version` counts the commits that the files are built from.
   *
   * A call can be repeated, and former owners may be making it too. The first build of a version to finish decides its
   * bytes and its note for all callers, and a file is replaced only by a later version.
   */
  publish<Note>(streamKey: string, version: number, build: BuildFiles<Note>): Promise<Publication<Note>>;

  deleteOutput(file: StoredFile): Promise<void>;
  /**
   * Deletes the versions of outputs that are not listed, in a store that keeps a version for each content. Call it only
   * when the instance can never run again, since a run stores a version before it lists it.
   */
  deleteOldVersions?(listed: AsyncIterable<StoredFile>): Promise<void>;
  deleteWorkFiles(): Promise<void>;
  /** Deletes the outputs and the work files. */
  deleteAll(): Promise<void>;
}

/** Writes file number `index`, from 0, to the scratch path `pathOf(index)`. It may add a suffix for temporary files. */
export type BuildFiles<Note> = (pathOf: (index: number) => string) => Promise<BuildResult<Note>>;

export interface BuildResult<Note> {
  /** The wanted name of each file. */
  readonly names: readonly string[];
  /** Any JSON. It is stored with the files, so a repeated call gets it back. */
  readonly note?: Note;
}

export interface PublishedFile extends StoredFile {
  /** The name that the build asked for, which may have been unsafe or taken. */
  readonly wanted: string;
}

export interface Publication<Note> {
  readonly files: readonly PublishedFile[];
  readonly note?: Note;
}
