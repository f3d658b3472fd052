import { CONNECTION_KEYS, type S3Connection } from '../../storage/bucket/address.js';
import { Bucket } from '../../storage/bucket/bucket.js';
import { checkSettingKeys, checkTimeout, NamedTargets } from '../named-targets.js';

const MAX_TIMEOUT_SECONDS = 86_400;

/**
 * A prefix in a bucket. Jobs and requests know it only by its name.
 *
 * @example
 * BatchModule.forRoot({ s3Targets: { partner: { url: 's3://partner-drop/in', region: 'eu-west-1' } } });
 */
export interface S3Target extends S3Connection {
  /** `s3://bucket/prefix`. */
  readonly url: string;
  /** The longest silence of the store. 30 by default. */
  readonly timeoutSeconds?: number;
}

/** The configured S3 targets. Inject it to check a name before a job is launched. */
export class S3Targets {
  private readonly targets: NamedTargets<Bucket>;

  /** A target takes the endpoint, the region and the credentials that it lacks from `defaults`. */
  constructor(targets: Readonly<Record<string, S3Target>> = {}, defaults: S3Connection = {}) {
    this.targets = new NamedTargets('S3 target', targets, (value) => toBucket(value, defaults));
  }

  /** The names that are configured. */
  get names(): string[] {
    return this.targets.names;
  }

  /** Throws a `FatalError` that lists the names, unless this is one of them. */
  check(name: string): void {
    this.get(name);
  }

  /** @internal */
  get(name: string): Bucket {
    return this.targets.get(name);
  }

  /** @internal */
  async onApplicationShutdown(): Promise<void> {
    await Promise.all(this.names.map((name) => this.get(name).close()));
  }
}

function toBucket(value: unknown, defaults: S3Connection): Bucket {
  const settings = checkSettingKeys(value, ['url', ...CONNECTION_KEYS, 'timeoutSeconds']);
  const { url = '', timeoutSeconds, ...own } = settings as Partial<S3Target>;
  const { endpoint, region } = defaults;
  // A session token belongs to one access key, so credentials are never mixed.
  const connection = own.accessKeyId ? { endpoint, region, ...own } : { ...defaults, ...own };
  return new Bucket(url, connection, checkTimeout(timeoutSeconds, MAX_TIMEOUT_SECONDS));
}
