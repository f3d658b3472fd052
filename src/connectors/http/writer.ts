import { setMaxListeners } from 'node:events';
import { FatalError, RecordError } from '../../core/errors.js';
import type { StepRun } from '../../core/run.js';
import type { ItemWriter, Refusal, WriteContext } from '../../core/writer.js';
import { HttpEndpoints } from './endpoints.js';
import { hash, messageFor, type Message } from './message.js';
import { isRetryable, Sender } from './sender.js';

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

type Entry = Message & { readonly index: number };

/** Sends items as JSON, last in the chunk and at least once, under an `Idempotency-Key` that a replay repeats. */
export function httpWriter<Item>(options: HttpWriterOptions<Item>): ItemWriter<Item> {
  const { method = 'POST', per = 'item', concurrency = 4, attempts = 3, maxWaitSeconds = 300 } = options;
  const { rejectOn = [400, 409, 412, 413, 422, ...(options.path ? [404, 410] : [])] } = options;
  checkOptions({ concurrency, attempts }, rejectOn);
  if (options.path && per === 'chunk') throw new FatalError('httpWriter: path needs one request per item.');
  let run: StepRun;
  let sender: Sender | undefined;
  /** What the endpoint has taken of a chunk that then failed, so that the next try sends only the rest. */
  const accepted = new Set<string>();

  async function sendEach(entries: readonly Entry[], refusals: Refusal[]): Promise<void> {
    const queue = entries.filter(({ key }) => !accepted.has(key)).values();
    const failed = new AbortController();
    const abort = () => failed.abort(run.signal.reason);
    setMaxListeners(concurrency + 1, failed.signal);
    const lane = async () => {
      for (const entry of queue) {
        const error = await sender!.send(entry, failed.signal);
        if (error) refusals.push({ index: entry.index, error });
        else accepted.add(entry.key);
      }
    };
    run.signal.throwIfAborted();
    run.signal.addEventListener('abort', abort);
    await Promise.all(Array.from({ length: concurrency }, () => lane().catch((error) => failed.abort(error))));
    run.signal.removeEventListener('abort', abort);
    failed.signal.throwIfAborted();
  }

  /** A refused array is sent again in halves, down to the items at fault. */
  async function sendTogether(entries: readonly Entry[], refusals: Refusal[]): Promise<void> {
    const key = hash(entries.map((entry) => entry.key));
    if (entries.length === 0 || accepted.has(key)) return;
    const error = await sender!.send({ key, body: `[${entries.map(({ body }) => body).join(',')}]` }, run.signal);
    if (!error) return void accepted.add(key);
    if (entries.length === 1) return void refusals.push({ index: entries[0]!.index, error });
    await sendTogether(entries.slice(0, entries.length >> 1), refusals);
    await sendTogether(entries.slice(entries.length >> 1), refusals);
  }

  return {
    chunkSize: 100,
    open(_state, stepRun) {
      run = stepRun;
      sender ??= new Sender(run.resolve(HttpEndpoints).get(options.endpoint), {
        method,
        attempts,
        maxWaitSeconds,
        rejectOn,
      });
    },
    async deliver(items: readonly Item[], context: WriteContext) {
      const refusals: Refusal[] = [];
      const entries = items.flatMap((item, index) => {
        try {
          return [{ index, ...messageFor(item, context.position(index), run.streamKey, options) }];
        } catch (error) {
          if (!(error instanceof RecordError)) throw error;
          refusals.push({ index, error });
          return [];
        }
      });
      const invalid = new Set(refusals.map(({ index }) => context.position(index).record));
      const valid = entries.filter(({ index }) => !invalid.has(context.position(index).record));
      await (per === 'item' ? sendEach : sendTogether)(valid, refusals);
      accepted.clear();
      return refusals.sort((a, b) => a.index - b.index);
    },
  };
}

function checkOptions(counts: Record<string, number>, rejectOn: readonly number[]): void {
  for (const [name, value] of Object.entries(counts)) {
    if (!Number.isInteger(value) || value < 1)
      throw new FatalError(`httpWriter: ${name} must be 1 or more, not ${value}.`);
  }
  const wrong = rejectOn.find((status) => status < 400 || status === 401 || status === 403 || isRetryable(status));
  if (wrong !== undefined)
    throw new FatalError(`httpWriter: ${wrong} is not about an item, so it cannot be in rejectOn.`);
}
