/** Where a spool ends: a segment, and how many of its bytes count. Writers store this in their checkpoints. */
export type SpoolEnd = { readonly segment: string; readonly length: number };

/** One appended entry: a small JSON index, and bytes. `data` must be called before the next frame is asked for. */
export interface Frame<Index> {
  readonly index: Index;
  data(): Promise<Buffer>;
}

/**
 * An append-only work file that can be resumed at any earlier end. Whatever was appended after that end is ignored, and
 * a former owner that is still appending cannot change what its successor reads.
 */
export interface Spool<Index> {
  /** The end after the last append, or null while the spool is empty. */
  readonly end: SpoolEnd | null;
  /** The frame is durable when this resolves. After a failure, open the spool again. */
  append(index: Index, data: readonly Buffer[]): Promise<void>;
  /** Reads every frame up to `end`, oldest first. Throws a `FatalError` if one is missing or damaged. */
  frames(): AsyncIterable<Frame<Index>>;
  close(): Promise<void>;
}
