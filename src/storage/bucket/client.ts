import type { S3, S3ClientConfig } from '@aws-sdk/client-s3';
import { loadOptionalPackage } from '../../core/optional-package.js';
import { type BucketAddress, checkConnection, parseBucketUrl, type S3Connection } from './address.js';
import { toRequestError } from './request-error.js';

const DEFAULT_TIMEOUT_SECONDS = 30;
/** The SDK waits with exponential back-off and jitter between them, for about two seconds in all. */
const ATTEMPTS = 5;

/** The SDK's client for one prefix of a bucket. The SDK is loaded at the first request. */
export class BucketClient {
  readonly address: BucketAddress;
  /** A `#private` field is not shown when this object is logged. */
  readonly #connection: S3Connection;
  #s3: Promise<S3> | undefined;

  constructor(
    url: string,
    connection: S3Connection,
    private readonly timeoutSeconds = DEFAULT_TIMEOUT_SECONDS,
  ) {
    this.address = parseBucketUrl(url);
    checkConnection(connection);
    this.#connection = connection;
  }

  /** Makes a request about `key`, which is relative to the prefix. `verb` names the request in an error. */
  async request<Result>(
    verb: string,
    key: string,
    send: (s3: S3, object: { Bucket: string; Key: string }) => Promise<Result>,
  ): Promise<Result> {
    this.#s3 ??= this.createClient();
    const s3 = await this.#s3;
    try {
      return await send(s3, { Bucket: this.address.bucket, Key: this.address.prefix + key });
    } catch (error) {
      throw this.errorOf(error, verb, key);
    }
  }

  errorOf(error: unknown, verb: string, key: string): Error {
    const { secretAccessKey, sessionToken } = this.#connection;
    const secrets = [secretAccessKey, sessionToken, process.env.AWS_SECRET_ACCESS_KEY, process.env.AWS_SESSION_TOKEN];
    return toRequestError(error, `${verb} ${this.urlOf(key)}`, secrets);
  }

  urlOf(key: string): string {
    return `s3://${this.address.bucket}/${this.address.prefix}${key}`;
  }

  /** Closes the open connections. */
  async close(): Promise<void> {
    const s3 = await this.#s3?.catch(() => undefined);
    s3?.destroy();
  }

  private async createClient(): Promise<S3> {
    const sdk = await loadOptionalPackage('S3', ['@aws-sdk/client-s3'], () => import('@aws-sdk/client-s3'));
    return new sdk.S3(this.clientConfig());
  }

  private clientConfig(): S3ClientConfig {
    const { endpoint, region, accessKeyId, secretAccessKey, sessionToken } = this.#connection;
    const { env } = process;
    const hasOwnEndpoint = Boolean(endpoint || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL);
    const timeout = this.timeoutSeconds * 1000;
    // Each download holds a connection for as long as its client likes, so a limit would let a few stall every run.
    const agent = { keepAlive: true, maxSockets: Infinity };
    return {
      endpoint,
      forcePathStyle: hasOwnEndpoint,
      // Most other stores have no regions, but a signature needs one.
      region: region || env.AWS_REGION || (hasOwnEndpoint && !env.AWS_PROFILE ? 'us-east-1' : undefined),
      followRegionRedirects: !hasOwnEndpoint,
      credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined,
      maxAttempts: env.AWS_MAX_ATTEMPTS ? undefined : ATTEMPTS,
      // The signature covers the SHA-256 of each body already, and not every store knows the newer checksums.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      expectContinueHeader: false,
      requestHandler: { connectionTimeout: timeout, socketTimeout: timeout, httpAgent: agent, httpsAgent: agent },
    };
  }
}
