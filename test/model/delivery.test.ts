import { expect, test } from 'vitest';
import { ConstraintError, InvalidRecordError, RecordError, writeToAll } from '../../src/index.js';
import { runStep } from './harness.js';

/** Each item is a word whose small letters are unique keys. One with "!" is refused by `deliver`, one with "?" by `write`. */
async function load(words, size, limit) {
  const [stored, deliveries] = [[], []];
  const write = (items, { transaction }) => {
    const { length } = stored;
    transaction.onRollback(() => void (stored.length = length));
    for (const word of items) {
      const repeated = word.match(/[a-z]/g).find((key) => stored.join('').includes(key));
      if (repeated) throw new ConstraintError(`${repeated} is repeated`);
      if (word.includes('?')) throw new ConstraintError('is too long');
      stored.push(word);
    }
  };
  const deliver = (items) => {
    deliveries.push(items.join(' '));
    return items.flatMap((word, index) => (word.includes('!') ? { index, error: new InvalidRecordError('no') } : []));
  };
  const { execution } = await runStep((step) =>
    step
      .read(() => words.split(' '))
      .write(() => writeToAll(write, { deliver }))
      .chunk({ size })
      .skip({ on: [RecordError], limit }),
  );
  expect(execution).toMatchObject({ status: 'COMPLETED', totals: { rejected: limit } });
  return { stored: stored.join(' '), deliveries };
}

test.each([
  ['a! a', 'a', 1, ['a!', 'a']],
  ['a! ab b', 'ab', 2, ['a!', 'ab']],
  ['ab! a b', 'a b', 1, ['ab!', 'a', 'b']],
  ['a b? c! d', 'a d', 2, ['a c! d']],
])('of "%s", chunks of any size store "%s"', async (words, stored, rejected, deliveries) => {
  expect(await load(words, 10, rejected)).toEqual({ stored, deliveries });
  const single = await load(words, 1, rejected);
  expect([single.stored, single.deliveries.join(' ')]).toEqual([stored, deliveries.join(' ')]);
});
