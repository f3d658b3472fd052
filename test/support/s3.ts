import { randomBytes } from 'node:crypto';
import { Bucket } from '../../src/storage/bucket/bucket.js';
import { abortIdleUploads } from '../../src/storage/bucket/multipart-upload.js';
import { afterFile } from './cleanups.js';

process.env.AWS_EC2_METADATA_DISABLED = 'true';

/**
 * A new bucket on the server of TEST_S3_URL, deleted after the test file. `connection` reaches it from code, and
 * `variables` from a server's settings. `bucket` is a client for `url`.
 */
export async function newBucket(serverUrl: string, prefix = 'some/prefix') {
  const { origin, username, password } = new URL(serverUrl);
  const connection = { endpoint: origin, region: 'us-east-1', accessKeyId: username, secretAccessKey: password };
  const name = `test-${randomBytes(8).toString('hex')}`;
  const url = `s3://${name}/${prefix}`;
  const [whole, bucket] = [new Bucket(`s3://${name}`, connection), new Bucket(url, connection)];
  const s3 = await whole.client.request('create', '', (client) => Promise.resolve(client));
  await s3.createBucket({ Bucket: name });
  afterFile(async () => {
    await abortIdleUploads(whole, Infinity, () => true);
    await whole.deleteAll('');
    await s3.deleteBucket({ Bucket: name });
    await Promise.all([whole.close(), bucket.close()]);
  });
  return {
    ...{ name, url, connection, bucket, s3 },
    variables: {
      AWS_ENDPOINT_URL: origin,
      AWS_REGION: connection.region,
      AWS_ACCESS_KEY_ID: username,
      AWS_SECRET_ACCESS_KEY: password,
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    async keys(below = '') {
      const keys = [];
      for await (const { key } of bucket.list(below)) keys.push(key);
      return keys;
    },
    async unfinishedUploads() {
      const { Uploads = [] } = await s3.listMultipartUploads({ Bucket: name });
      const keys = [];
      // MinIO lists those of every bucket.
      for (const { Key, UploadId } of Uploads) {
        if (await s3.listParts({ Bucket: name, Key, UploadId }).catch(() => false)) keys.push(Key);
      }
      return keys;
    },
  };
}
