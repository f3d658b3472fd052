import { expect, test } from 'vitest';
import { InvalidRecordError, job } from '../../src/index.js';
import { startJobs } from '../support/app.js';
import { describeEachDatabase } from '../support/databases.js';

describeEachDatabase('Many rejects in one chunk', ({ create }) => {
  test('are stored as single ones are, whatever their text', async () => {
    const texts = ['\\N', 'a\tb\r\n', `'"\\`, 'nul\0', '😀 é', '\ud800', '?'];
    const messages = Array.from({ length: 42 }, (_, index) => `${index} ${texts[index % texts.length]}`);
    const jobOf = (size) =>
      job(`chunks-of-${size}`).step('s', (step) =>
        step
          .read(() => messages)
          .process((message) => {
            throw new InvalidRecordError(message);
          })
          .write(() => () => {})
          .chunk({ size })
          .skip({ on: [InvalidRecordError], limit: 100 }),
      );
    const app = await startJobs([jobOf(7), jobOf(42)], { databaseUrl: await create() });
    const rejectsOf = async (name) => (await app.operator.rejects((await app.run(name)).id)).items;
    const inBulk = await rejectsOf('chunks-of-42');
    expect(inBulk.map(({ errors }) => errors[0].message)).toEqual(messages);
    expect(inBulk).toEqual(await rejectsOf('chunks-of-7'));
  });
});
