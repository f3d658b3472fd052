import { createConnection, mongo, Schema } from 'mongoose';
import { expect, it } from 'vitest';
import { withErrorTranslation } from '../../src/connectors/mongo/errors.js';

const kindOf = (work) => withErrorTranslation('things', work).catch(({ name }) => name);

it.each([
  ...[133, 134, 365, 402, 406, 407, 412].map((code) => [{ code }, 'TransientError']),
  [{ code: 462, errorLabels: ['SystemOverloadedError'] }, 'TransientError'],
  [{ code: 267, errorLabels: ['TransientTransactionError'] }, 'TransientError'],
  [{ code: 13 }, 'FatalError'],
])("takes the server's %j for a %s, also from a bulk write", async (answer, kind) => {
  const error = new mongo.MongoServerError({ message: 'no', ...answer });
  expect(await kindOf(() => Promise.reject(error))).toBe(kind);
  expect(await kindOf(() => Promise.reject(new mongo.MongoBulkWriteError(error, {})))).toBe(kind);
});

it('takes a call that Mongoose held back in vain for a fault that may pass', async () => {
  const schema = new Schema({}, { bufferTimeoutMS: 1, autoCreate: false, autoIndex: false });
  const model = createConnection().model('Thing', schema);
  expect(await kindOf(() => model.findOne())).toBe('TransientError');
});
