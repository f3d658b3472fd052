import { expect, test } from 'vitest';
import { runStep, upTo } from './harness.js';

test('the next chunk is read while a write waits', async () => {
  const events = [];
  let secondWasRead;
  const second = new Promise((resolve) => (secondWasRead = resolve));
  const items = upTo(3);
  const read = (limit) => {
    events.push('read');
    if (items.length < 3) secondWasRead();
    return items.splice(0, limit);
  };
  const { execution } = await runStep((step) =>
    step
      .read(() => ({ readAhead: true, read, checkpoint: () => items.length }))
      .write(() => () => second.then(() => events.push('written')))
      .chunk({ size: 2 }),
  );
  expect([execution.totals.written, ...events.slice(0, 2)]).toEqual([3, 'read', 'read']);
});
