import { FatalError } from '../../../core/errors.js';
import { checkSettingKeys, checkTimeout, NamedTargets } from '../../named-targets.js';
import { readTlsFiles, type TlsContents, type TlsFiles } from '../tls-settings.js';

/** A Kafka cluster. Jobs know it only by its name. */
export interface KafkaCluster {
  /** Each as `host:port`. */
  readonly brokers: readonly string[];
  readonly tls?: boolean | TlsFiles;
  readonly username?: string;
  readonly password?: string;
  /** How the password is checked. `PLAIN` by default. */
  readonly mechanism?: 'PLAIN' | 'SCRAM-SHA-256' | 'SCRAM-SHA-512';
  /** The longest wait for a response. 30 by default. */
  readonly timeoutSeconds?: number;
}

/** A `KafkaCluster` whose settings have been checked, with their defaults filled in. */
export interface CheckedCluster {
  readonly name: string;
  readonly brokers: { host: string; port: number }[];
  readonly tls?: TlsContents;
  readonly sasl?: Required<Pick<KafkaCluster, 'username' | 'password' | 'mechanism'>>;
  readonly timeoutSeconds: number;
}

/** The configured Kafka clusters. */
export class KafkaClusters extends NamedTargets<CheckedCluster> {
  constructor(clusters: Readonly<Record<string, KafkaCluster>> = {}) {
    super('Kafka cluster', clusters, checkCluster);
  }
}

const MECHANISMS = ['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'];
const MAX_PORT = 65_535;
const MAX_TIMEOUT_SECONDS = 3600;

function checkCluster(value: unknown, name: string): CheckedCluster {
  const keys = ['brokers', 'tls', 'username', 'password', 'mechanism', 'timeoutSeconds'];
  const settings = checkSettingKeys(value, keys);
  const { brokers, tls } = settings;
  if (!Array.isArray(brokers) || brokers.length === 0) {
    throw new FatalError('brokers must be a list of host:port');
  }
  return {
    name,
    brokers: brokers.map(parseBroker),
    tls: tls ? readTlsFiles(tls === true ? {} : tls) : undefined,
    sasl: checkLogin(settings),
    timeoutSeconds: checkTimeout(settings.timeoutSeconds, MAX_TIMEOUT_SECONDS),
  };
}

function parseBroker(address: unknown, index: number): CheckedCluster['brokers'][number] {
  const [, hostName, ipv6, digits] = /^(?:([\w.-]+)|\[([\da-f:]+)\]):(\d+)$/i.exec(String(address)) ?? [];
  const host = hostName ?? ipv6;
  const port = Number(digits);
  if (!host || port < 1 || port > MAX_PORT) {
    throw new FatalError(`broker ${index + 1} is not host:port`);
  }
  return { host, port };
}

function checkLogin({ username, password, mechanism }: Partial<KafkaCluster>): CheckedCluster['sasl'] {
  if (username === undefined && password === undefined && mechanism === undefined) {
    return undefined;
  }
  if (typeof username !== 'string' || typeof password !== 'string') {
    throw new FatalError('username and password must both be given, as text');
  }
  if (mechanism !== undefined && !MECHANISMS.includes(mechanism)) {
    throw new FatalError(`mechanism must be one of ${MECHANISMS.join(', ')}`);
  }
  return { username, password, mechanism: mechanism ?? 'PLAIN' };
}
