/** Options of `httpWriter`. */
export interface HttpWriterOptions<Item> {
  /** The name of one of `httpEndpoints`. */
  readonly endpoint: string;
  readonly method?: 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** One request for each item, the default, or a JSON array for each chunk. */
  readonly per?: 'item' | 'chunk';
  /** Makes the value that is sent as JSON. A `RecordError` that it throws refuses the item. */
  readonly body?: (item: Item) => unknown;
  /** Segments to add to the endpoint's path, for requests per item. Each is encoded. */
  readonly path?: (item: Item) => readonly (string | number)[];
  /**
   * What identifies the item to the endpoint, in any launch: the `Idempotency-Key` is then a hash of this alone.
   * By default it is a hash of the item's stream, position and body.
   */
  readonly key?: (item: Item) => string;
  /** Requests per item that are open at once. 4 by default; 1 keeps the items in order. */
  readonly concurrency?: number;
  /** Tries of one request before the step goes back to its checkpoint. 3 by default. */
  readonly attempts?: number;
  /** The longest `Retry-After` to wait for. A longer one fails the step. 300 by default. */
  readonly maxWaitSeconds?: number;
  /** The statuses that are about the item. 400, 409, 412, 413 and 422 by default, and with `path` 404 and 410. */
  readonly rejectOn?: readonly number[];
}
