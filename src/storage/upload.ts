import type { UploadedFile } from '../core/uploaded-file.js';

export type UploadContent = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The files of one launch while they are received. Whoever begins one discards it, unless an execution has taken it. */
export interface Upload {
  readonly id: string;
  /** The files that have been added so far, in order. */
  readonly files: UploadedFile[];
  /** Streams one file into the store, and hashes it on the way. Files are added one after the other. */
  add(field: string, name: string, content: UploadContent): Promise<void>;
  /** Forgets the file that was added last. The next file replaces it in the store. */
  dropLast(): void;
  /** Reads a whole file back as UTF-8. The caller checks first that it is small. */
  readText(index: number): Promise<string>;
  /** Makes the files durable: after this, they survive a power cut. */
  sync(): Promise<void>;
  /** Throws if the clean-up has quarantined or deleted the upload. */
  assertPresent(): Promise<void>;
  discard(): Promise<void>;
}
