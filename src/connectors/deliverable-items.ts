import { RecordError } from '../core/errors.js';
import type { ItemPosition, Refusal, WriteContext } from '../core/writer.js';

/** What is sent for an item, with the index of that item in the chunk. */
export type Indexed<Message> = Message & { readonly index: number };

/**
 * Makes the messages that a writer delivers. An item for which `build` throws a `RecordError` is refused, and then no
 * item of the same input record is sent.
 */
export function buildMessages<Item, Message extends object>(
  items: readonly Item[],
  context: WriteContext,
  build: (item: Item, position: ItemPosition) => Message,
): { messages: Indexed<Message>[]; refusals: Refusal[] } {
  const messages: Indexed<Message>[] = [];
  const refusals: Refusal[] = [];
  const invalidRecords = new Set<number>();
  for (const [index, item] of items.entries()) {
    const position = context.position(index);
    try {
      messages.push({ index, ...build(item, position) });
    } catch (error) {
      if (!(error instanceof RecordError)) {
        throw error;
      }
      refusals.push({ index, error });
      invalidRecords.add(position.record);
    }
  }
  return { messages: messages.filter(({ index }) => !invalidRecords.has(context.position(index).record)), refusals };
}
