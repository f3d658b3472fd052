/**
 * Work files that a stream needs before its commit, and finds without a checkpoint that names them. A file is never seen
 * half-written, and never replaced. Names are lower-case hexadecimal.
 */
export interface JournalFiles {
  /** The content of every file, by its name. */
  readAll(): Promise<Map<string, Buffer>>;
  /** The file is durable when this resolves. Resolves to false, and stores nothing, if the name is taken. */
  create(name: string, content: Buffer): Promise<boolean>;
  delete(name: string): Promise<void>;
}
