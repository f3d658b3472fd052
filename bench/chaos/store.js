import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, service, until } from './servers.js';

const BUCKET = 'chunkwise';

/** What a run checks of the stored files, where all nodes share one data folder. */
export function sharedFolder(dataDir) {
  return {
    countUploads: async () => readdirSync(join(dataDir, 'uploads')).length,
    outputNames: async (instanceId) => readdirSync(join(dataDir, 'output', instanceId)),
  };
}

/** The same for a MinIO server of this run's own, with the `settings` that make a node use it. */
export async function startS3(folder, onEnd) {
  const [{ S3 }, { Bucket }] = await Promise.all([
    import('@aws-sdk/client-s3'),
    import('../../dist/storage/bucket/bucket.js'),
  ]);
  const [data, port] = [join(folder, 's3'), await freePort()];
  const credentials = { accessKeyId: 'chunkwise', secretAccessKey: randomBytes(12).toString('hex') };
  const [endpoint, region] = [`http://127.0.0.1:${port}`, 'us-east-1'];
  process.env.AWS_EC2_METADATA_DISABLED = 'true';
  mkdirSync(data);
  const flags = ['server', '--quiet', '--address', `127.0.0.1:${port}`, '--certs-dir', `${data}-certs`, data];
  const env = {
    ...{
      PATH: process.env.PATH,
      HOME: folder,
      MINIO_UPDATE: 'off',
      MINIO_CALLHOME_ENABLE: 'off',
      MINIO_BROWSER: 'off',
    },
    ...{ MINIO_ROOT_USER: credentials.accessKeyId, MINIO_ROOT_PASSWORD: credentials.secretAccessKey },
  };
  const server = service(process.env.TEST_MINIO ?? 'minio', flags, { env });
  const isUp = async () => (await fetch(`${endpoint}/minio/health/cluster`).catch(() => ({}))).ok;
  const start = () => server.start().then(() => until('MinIO', isUp));
  onEnd(() => server.end());
  process.once('exit', () => void server.end());
  await start().catch((cause) => {
    throw new Error('MinIO did not start. Put `minio` on the PATH, or its path in TEST_MINIO.', { cause });
  });

  const client = new S3({ endpoint, region, credentials, forcePathStyle: true, maxAttempts: 10 });
  await client.createBucket({ Bucket: BUCKET });
  client.destroy();
  const url = `s3://${BUCKET}/files`;
  const bucket = new Bucket(url, { endpoint, region, ...credentials });
  onEnd(() => bucket.close());
  return {
    settings: {
      ...{ STORAGE_URL: url, AWS_ENDPOINT_URL: endpoint, AWS_REGION: region, AWS_EC2_METADATA_DISABLED: 'true' },
      ...{ AWS_ACCESS_KEY_ID: credentials.accessKeyId, AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey },
    },
    start,
    kill: () => server.end(),
    signal: (signal) => server.child.kill(signal),
    countUploads: async () => (await bucket.listAll('uploads/')).length,
    async outputNames(instanceId) {
      const objects = await Promise.all(['files', 'output'].map((root) => bucket.listAll(`${root}/${instanceId}/`)));
      return objects.flat().map(({ key }) => key.split('/').at(-1));
    },
  };
}
