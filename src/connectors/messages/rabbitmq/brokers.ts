import { FatalError } from '../../../core/errors.js';
import { checkSettingKeys, checkTimeout, NamedTargets } from '../../named-targets.js';
import { readTlsFiles, type TlsContents, type TlsFiles } from '../tls-settings.js';

/** A RabbitMQ broker. Jobs know it only by its name. */
export interface RabbitmqBroker {
  /** `amqp://user:password@host:port/vhost`, or `amqps://` for TLS. */
  readonly url: string;
  readonly tls?: TlsFiles;
  /** The longest wait for a response. 30 by default. */
  readonly timeoutSeconds?: number;
}

/** A `RabbitmqBroker` whose settings have been checked, with their defaults filled in. */
export interface CheckedBroker {
  readonly name: string;
  readonly url: string;
  readonly tls: TlsContents;
  readonly timeoutSeconds: number;
}

/** The configured RabbitMQ brokers. */
export class RabbitmqBrokers extends NamedTargets<CheckedBroker> {
  constructor(brokers: Readonly<Record<string, RabbitmqBroker>> = {}) {
    super('RabbitMQ broker', brokers, checkBroker);
  }
}

const MAX_TIMEOUT_SECONDS = 3600;

function checkBroker(value: unknown, name: string): CheckedBroker {
  const { url, tls, timeoutSeconds } = checkSettingKeys(value, ['url', 'tls', 'timeoutSeconds']);
  if (typeof url !== 'string' || !/^amqps?:\/\/[^#]+$/.test(url) || !URL.parse(url)?.hostname) {
    throw new FatalError('url must be amqp://user:password@host or amqps://…, with special characters percent-encoded');
  }
  if (tls !== undefined && !url.startsWith('amqps:')) {
    throw new FatalError('tls needs a url that starts with amqps://');
  }
  return {
    name,
    url,
    tls: readTlsFiles(tls ?? {}),
    timeoutSeconds: checkTimeout(timeoutSeconds, MAX_TIMEOUT_SECONDS),
  };
}
