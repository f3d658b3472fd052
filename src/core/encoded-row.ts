/** Says how a reader's rows are laid out as bytes. A writer knows an encoding by its name. */
export interface RowEncoding<Item = unknown> {
  readonly name: string;
  /** The properties of the item that a row stands for, in order. */
  readonly columns: readonly string[];
  /** Makes the item that `read` would have given for a row. */
  decode(row: Uint8Array): Item;
}

/**
 * A record that goes from a reader to a writer as the bytes that it came in. It is counted, skipped and checkpointed
 * like the item that it stands for. Many rows may lie in one array of bytes, which must not change afterwards.
 *
 * @example
 * const item = row instanceof EncodedRow ? row.toItem() : row;
 */
export class EncodedRow<Item = unknown> {
  constructor(
    readonly encoding: RowEncoding<Item>,
    readonly bytes: Uint8Array,
    readonly start = 0,
    readonly end = bytes.length,
  ) {}

  toItem(): Item {
    return this.encoding.decode(this.bytes.subarray(this.start, this.end));
  }

  /** A reject shows a record that has no raw text as JSON, which is then that of the item. */
  toJSON(): Item {
    return this.toItem();
  }
}
