import { FatalError } from '../../core/errors.js';

/**
 * How to reach S3, or a store that speaks its protocol. Whatever is left out comes from the AWS SDK's usual settings.
 *
 * @example
 * const s3Connection: S3Connection = { endpoint: 'https://minio.example.com', accessKeyId, secretAccessKey };
 */
export interface S3Connection {
  /** The address of a store other than AWS. Requests to it are path-style. */
  readonly endpoint?: string;
  readonly region?: string;
  readonly accessKeyId?: string;
  readonly secretAccessKey?: string;
  readonly sessionToken?: string;
}

export const CONNECTION_KEYS = ['endpoint', 'region', 'accessKeyId', 'secretAccessKey', 'sessionToken'] as const;

export interface BucketAddress {
  readonly bucket: string;
  /** Empty, or ends with a slash. */
  readonly prefix: string;
}

/** Parses `s3://bucket/prefix`. As in the AWS command line, the prefix is not percent-encoded. No error quotes the text. */
export function parseBucketUrl(url: unknown): BucketAddress {
  const [, bucket, path = ''] = /^s3:\/\/([^/]*)(?:\/(.*))?$/.exec(typeof url === 'string' ? url : '') ?? [];
  if (bucket === undefined) {
    throw new FatalError('the address must look like s3://bucket/prefix');
  }
  if (!/^[\w.-]{3,255}$/.test(bucket) || path.includes('?')) {
    throw new FatalError(
      'the address must hold only a bucket and a prefix. The endpoint and the credentials are settings of their own',
    );
  }
  const prefix = path === '' || path.endsWith('/') ? path : `${path}/`;
  if (/(^|\/)\.{0,2}\//.test(prefix)) {
    throw new FatalError('a part of the prefix is empty, "." or ".."');
  }
  return { bucket, prefix };
}

/** Throws if a connection's settings cannot be right. No error quotes a value. */
export function checkConnection(connection: S3Connection): void {
  const nonTextKey = CONNECTION_KEYS.find((key) => !['undefined', 'string'].includes(typeof connection[key]));
  if (nonTextKey) {
    throw new FatalError(`${nonTextKey} must be text`);
  }
  const { endpoint, accessKeyId, secretAccessKey } = connection;
  if (Boolean(accessKeyId) !== Boolean(secretAccessKey)) {
    throw new FatalError('an access key needs both its id and its secret');
  }
  if (endpoint === undefined) {
    return;
  }
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.username || url.password || url.search) {
    throw new FatalError('the endpoint must be an http:// or https:// address, without credentials or a query');
  }
}
