import { setMaxListeners } from 'node:events';
import { FatalError } from '../../core/errors.js';
import type { StepRun } from '../../core/run.js';
import type { ItemWriter, Refusal, WriteContext } from '../../core/writer.js';
import { buildMessages, type Indexed } from '../deliverable-items.js';
import { HttpEndpoints } from './endpoints.js';
import { hashToKey, messageFor, type Message } from './message.js';
import { isRetryable, Sender } from './sender.js';
import type { HttpWriterOptions } from './writer-options.js';

const CHUNK_SIZE = 100;
/** The statuses that by default mean that the item is at fault. */
const ITEM_STATUSES = [400, 409, 412, 413, 422];
/** These are about the item only if the item is part of the path. Otherwise the endpoint's URL is wrong. */
const NOT_FOUND_STATUSES = [404, 410];

type ItemMessage = Indexed<Message>;

/**
 * Sends items as JSON, last in the chunk and at least once, under an `Idempotency-Key` that a replay repeats.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { tableReader } from 'chunkwise/sql';
 * import { httpWriter } from 'chunkwise/http';
 *
 * job('send-products').step('send', (step) =>
 *   step
 *     .read(() => tableReader('product'))
 *     .write(() => httpWriter({ endpoint: 'catalogue' })),
 * );
 * ```
 */
export function httpWriter<Item>(options: HttpWriterOptions<Item>): ItemWriter<Item> {
  const { method = 'POST', per = 'item', concurrency = 4, attempts = 3, maxWaitSeconds = 300 } = options;
  const defaultRejectOn = options.path ? [...ITEM_STATUSES, ...NOT_FOUND_STATUSES] : ITEM_STATUSES;
  const { rejectOn = defaultRejectOn } = options;
  checkCounts({ concurrency, attempts });
  checkRejectOn(rejectOn);
  if (options.path && per === 'chunk') {
    throw new FatalError('httpWriter: path needs one request per item.');
  }
  let run: StepRun;
  let sender: Sender | undefined;
  /** The keys that the endpoint has accepted from a chunk that then failed, so that a retry sends only the rest. */
  const acceptedKeys = new Set<string>();

  /** Sends one request for each item, a few at a time. The first failure aborts the others. */
  async function sendSeparately(messages: readonly ItemMessage[], refusals: Refusal[]): Promise<void> {
    // The workers share this iterator, so each message goes to one of them.
    const queue = messages.filter(({ key }) => !acceptedKeys.has(key)).values();
    const controller = new AbortController();
    const abort = () => controller.abort(run.signal.reason);
    setMaxListeners(concurrency + 1, controller.signal);
    const sendFromQueue = async () => {
      try {
        for (const message of queue) {
          const error = await sender!.send(message, controller.signal);
          if (error) {
            refusals.push({ index: message.index, error });
          } else {
            acceptedKeys.add(message.key);
          }
        }
      } catch (error) {
        controller.abort(error);
      }
    };
    run.signal.throwIfAborted();
    run.signal.addEventListener('abort', abort);
    const workers = Array.from({ length: concurrency }, sendFromQueue);
    await Promise.all(workers);
    run.signal.removeEventListener('abort', abort);
    controller.signal.throwIfAborted();
  }

  /** Sends the items as one array. A refused array is sent again in halves, down to the items at fault. */
  async function sendAsArray(messages: readonly ItemMessage[], refusals: Refusal[]): Promise<void> {
    const key = hashToKey(messages.map((message) => message.key));
    if (messages.length === 0 || acceptedKeys.has(key)) {
      return;
    }
    const body = `[${messages.map((message) => message.body).join(',')}]`;
    const error = await sender!.send({ key, body }, run.signal);
    if (!error) {
      acceptedKeys.add(key);
      return;
    }
    if (messages.length === 1) {
      refusals.push({ index: messages[0]!.index, error });
      return;
    }
    const middle = Math.floor(messages.length / 2);
    await sendAsArray(messages.slice(0, middle), refusals);
    await sendAsArray(messages.slice(middle), refusals);
  }

  return {
    chunkSize: CHUNK_SIZE,
    open(_state, stepRun) {
      run = stepRun;
      const policy = { method, attempts, maxWaitSeconds, rejectOn };
      sender ??= new Sender(run.resolve(HttpEndpoints).get(options.endpoint), policy);
    },
    async deliver(items: readonly Item[], context: WriteContext) {
      const { messages, refusals } = buildMessages(items, context, (item, position) =>
        messageFor(item, position, run.streamKey, options),
      );
      if (per === 'item') {
        await sendSeparately(messages, refusals);
      } else {
        await sendAsArray(messages, refusals);
      }
      acceptedKeys.clear();
      return refusals.sort((a, b) => a.index - b.index);
    },
  };
}

function checkCounts(counts: Record<string, number>): void {
  for (const [name, value] of Object.entries(counts)) {
    if (!Number.isInteger(value) || value < 1) {
      throw new FatalError(`httpWriter: ${name} must be 1 or more, not ${value}.`);
    }
  }
}

/** Refuses statuses that would turn a wrong login or an outage into rejected items. */
function checkRejectOn(rejectOn: readonly number[]): void {
  const wrong = rejectOn.find((status) => status < 400 || status === 401 || status === 403 || isRetryable(status));
  if (wrong !== undefined) {
    throw new FatalError(`httpWriter: ${wrong} is not about an item, so it cannot be in rejectOn.`);
  }
}
