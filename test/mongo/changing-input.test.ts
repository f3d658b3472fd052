import { MongooseModule } from '@nestjs/mongoose';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { job, readInTurn, TransientError, writeToAll } from '../../src/index.js';
import { mongoReader, mongoWriter } from '../../src/mongo.js';
import { startJobs } from '../support/app.js';
import { mongoApp, newMongoUrl } from '../support/mongo.js';
import { describeWith } from '../support/servers.js';

describeWith('TEST_MONGODB_URL', 'copies of documents', (server) => {
  const url = newMongoUrl(server);
  let mongo;
  beforeAll(async () => {
    mongo = await mongoApp(url, {});
    for (const name of ['a', 'b']) await mongo.collection(name).insertMany([1, 2, 3, 4].map((_id) => ({ _id })));
  });
  afterAll(() => mongo.drop());

  async function copy(target, read, ...more) {
    const definition = job('copy').step('copy', (step) =>
      step
        .read(read)
        .write(() => writeToAll(mongoWriter({ collection: target, convert: ({ _id }) => ({ n: _id }) }), ...more))
        .chunk({ size: 2 }),
    );
    const app = await startJobs([definition], {}, { imports: [MongooseModule.forRoot(url)] });
    expect((await app.run('copy')).status).toBe('COMPLETED');
    await app.close();
    return (await mongo.collection(target).find().toArray()).map(({ n }) => n).sort();
  }

  it('are all kept when flagged documents leave the input before a replay', async () => {
    let commits = 0;
    const loseFirstCommit = {
      write() {},
      flush() {
        if (commits++ === 0) throw new TransientError('lost');
      },
    };
    const flag = mongoWriter({ collection: 'a', mode: 'update', convert: ({ _id }) => ({ _id, sent: true }) });
    const unsent = () => mongoReader({ collection: 'a', filter: { sent: { $ne: true } } });
    expect(await copy('flagged', unsent, flag, loseFirstCommit)).toEqual([1, 2, 3, 4]);
  });

  it('are all kept when sources that are read in turn have the same ids', async () => {
    const both = () => readInTurn(mongoReader({ collection: 'a' }), mongoReader({ collection: 'b' }));
    expect(await copy('both', both)).toEqual([1, 1, 2, 2, 3, 3, 4, 4]);
  });
});
