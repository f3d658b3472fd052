import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { forEachConcurrently } from '../../src/core/concurrency.js';
import { FatalError } from '../../src/core/errors.js';
import { parseBucketUrl } from '../../src/storage/bucket/address.js';
import { Bucket } from '../../src/storage/bucket/bucket.js';
import { StoreUnavailableError } from '../../src/storage/bucket/request-error.js';
import { sendFile } from '../../src/storage/bucket/send-file.js';
import { afterFile, temporaryFolder } from '../support/cleanups.js';
import { startRelay } from '../support/relay.js';
import { newBucket } from '../support/s3.js';
import { describeWith } from '../support/servers.js';

test('an address is a bucket and a prefix, and a wrong one is not quoted', () => {
  expect(parseBucketUrl('s3://abc')).toEqual({ bucket: 'abc', prefix: '' });
  expect(parseBucketUrl('s3://abc/a b/%20')).toEqual({ bucket: 'abc', prefix: 'a b/%20/' });
  for (const url of [
    'hunter2',
    's3://me:hunter2@abc/x',
    's3://abc/x?key=hunter2',
    's3://abc//hunter2',
    's3://abc/..',
  ]) {
    expect(() => parseBucketUrl(url)).toThrow(/^(?!.*hunter2)/);
  }
});

describeWith('TEST_S3_URL', 'a bucket', (serverUrl) => {
  let store, relay, relayed;
  beforeAll(async () => {
    store = await newBucket(serverUrl);
    relay = await startRelay(serverUrl);
    afterFile(relay.close);
    relayed = new Bucket(store.url, { ...store.connection, endpoint: `http://127.0.0.1:${relay.port}` }, 2);
  });

  test('lists and deletes more than a page, with keys as they were written', async () => {
    const odd = ['many/a b+c%20.csv', 'many/ü&<>.csv', 'many/deeper/x'];
    const keys = [...odd, ...Array.from({ length: 1000 }, (_, index) => `many/${index}`)];
    await forEachConcurrently(keys.length, 8, (index) => store.bucket.write(keys[index], ''));
    expect((await store.keys('many/')).sort()).toEqual(keys.sort());
    await store.bucket.deleteAll('many/');
    expect(await store.keys('many/')).toEqual([]);
  });

  test('sends parts again and resumes a download when connections drop', async () => {
    const [path, content] = [join(temporaryFolder(), 'large'), randomBytes(11 << 20)];
    writeFileSync(path, content);
    const cutEvery = (limit) => {
      let [bytes, cuts] = [0, 0];
      return (piece) => {
        bytes += piece.length;
        if (bytes < limit * (cuts + 1) || cuts === 2) return undefined;
        cuts++;
        return 'cut';
      };
    };
    Object.assign(relay, { onRequest: cutEvery(3 << 20), onAnswer: cutEvery(3 << 20) });
    const etag = await sendFile(relayed, 'large', path, { IfNoneMatch: '*' });
    expect((await relayed.read('large')).equals(content)).toBe(true);
    expect(await sendFile(relayed, 'large', path, { IfNoneMatch: '*' })).toBeUndefined();
    expect(await store.unfinishedUploads()).toEqual([]);

    Object.assign(relay, { onRequest: undefined, onAnswer: cutEvery(1 << 20) });
    const object = await relayed.open('large', etag);
    await store.bucket.write('large', randomBytes(4 << 20));
    await expect(buffer(object.content)).rejects.toThrow('changed while it was being read');
    expect(await relayed.open('large', etag)).toBeUndefined();
    relay.onAnswer = undefined;
  });

  test('names the cause of a refusal, and shows no secret', async () => {
    const closed = await startRelay(serverUrl);
    await closed.close();
    const cases = [
      ['s3://no-such-bucket', {}, FatalError, 'the bucket does not exist'],
      [store.url, { secretAccessKey: 'hunter2' }, FatalError, 'the secret access key is wrong'],
      [store.url, { accessKeyId: 'nobody' }, FatalError, 'does not know the access key'],
      [store.url, { endpoint: `http://127.0.0.1:${closed.port}` }, StoreUnavailableError, 'ECONNREFUSED'],
    ];
    for (const [url, change, ErrorClass, message] of cases) {
      const connection = { ...store.connection, ...change };
      const bucket = new Bucket(url, connection);
      const error = await bucket.read('x').catch((caught) => caught);
      expect([error.constructor, error.message]).toEqual([ErrorClass, expect.stringContaining(message)]);
      expect(inspect([error, bucket], { depth: 9 })).not.toContain(connection.secretAccessKey);
    }
  });
});
