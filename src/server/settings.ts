import { existsSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { HttpEndpoints } from '../connectors/http/endpoints.js';
import { S3Targets } from '../connectors/s3/targets.js';
import { KafkaClusters } from '../connectors/messages/kafka/clusters.js';
import { RabbitmqBrokers } from '../connectors/messages/rabbitmq/brokers.js';
import { SftpTargets } from '../connectors/sftp/targets.js';
import { messageOf } from '../core/errors.js';
import { connectionOptions } from '../database/connection-options.js';
import type { ApiKey } from '../http/http-settings.js';
import { isLoopback } from '../http/local-only.js';
import { SHIPPED_JOB_NAMES } from '../jobs/shipped-jobs.js';
import { type NotifyRule, NotifyRules } from '../launch/notifications/notify-rules.js';
import { InboxRules } from '../launch/inboxes/inbox-rules.js';
import { backEndOf } from '../launch/queue/queue-url.js';
import { type Bounds, PROCESS_ROLES, SETTING_BOUNDS } from '../launch/setting-bounds.js';
import type { BatchOptions } from '../module/batch-options.js';
import { parseBucketUrl } from '../storage/bucket/address.js';

const MAX_WORKERS = 256;

export type Variables = Readonly<Record<string, string | undefined>>;

export interface Settings {
  readonly host: string;
  readonly port: number;
  readonly logFormat: 'text' | 'json';
  readonly mongodbUrl?: string;
  /** The shipped jobs to serve: all by default. */
  readonly jobs?: readonly string[];
  /** How many worker processes run the jobs in the server's place: none by default. */
  readonly workers?: number;
  readonly batch: BatchOptions;
}

/** A setting is wrong. The message names it, and never repeats a value that may hold a secret. */
export class SettingsError extends Error {}

/** The environment, on top of the `.env` file of the working directory. */
export function environment(): Variables {
  const fromFile = existsSync('.env') ? parseEnv(readFileSync('.env', 'utf8')) : {};
  return { ...fromFile, ...process.env };
}

/** Parses and checks the settings in environment variables. An empty variable counts as not set. */
export function readSettings(variables: Variables): Settings {
  const read = <Value>(name: string, parse: (text: string) => Value): Value | undefined => {
    const text = variables[name]?.trim();
    try {
      return text ? parse(text) : undefined;
    } catch (error) {
      throw new SettingsError(`The setting ${name} is wrong: ${messageOf(error).replace(/\.$/, '')}.`);
    }
  };
  const httpEndpoints = read('HTTP_ENDPOINTS', jsonFor(HttpEndpoints));
  const settings: Settings = {
    host: read('HOST', String) ?? '127.0.0.1',
    port: read('PORT', wholeNumber(0, 65_535)) ?? 3000,
    logFormat: read('LOG_FORMAT', oneOf('text', 'json')) ?? 'text',
    mongodbUrl: read('MONGODB_URL', String),
    jobs: read('JOBS', parseJobNames),
    workers: read('WORKERS', wholeNumber(0, MAX_WORKERS)),
    batch: {
      dataDir: read('DATA_DIR', String),
      storageUrl: read('STORAGE_URL', parseStorageUrl),
      databaseUrl: read('DATABASE_URL', parseDatabaseUrl),
      databasePoolSize: read('DATABASE_POOL_SIZE', wholeNumberWithin(SETTING_BOUNDS.databasePoolSize)),
      dataSources: read('DATA_SOURCES', parseDataSources),
      queueUrl: read('QUEUE_URL', parseQueueUrl),
      retentionDays: read('RETENTION_DAYS', parseDays),
      kafkaClusters: read('KAFKA_CLUSTERS', jsonFor(KafkaClusters)),
      rabbitmqBrokers: read('RABBITMQ_BROKERS', jsonFor(RabbitmqBrokers)),
      inboxes: read('INBOXES', jsonFor(InboxRules)),
      sftpTargets: read('SFTP_TARGETS', jsonFor(SftpTargets)),
      s3Targets: read('S3_TARGETS', jsonFor(S3Targets)),
      // The AWS SDK reads these from the environment by itself, but not from the `.env` file.
      s3Connection: {
        endpoint: read('AWS_ENDPOINT_URL_S3', String) ?? read('AWS_ENDPOINT_URL', String),
        region: read('AWS_REGION', String),
        accessKeyId: read('AWS_ACCESS_KEY_ID', String),
        secretAccessKey: read('AWS_SECRET_ACCESS_KEY', String),
        sessionToken: read('AWS_SESSION_TOKEN', String),
      },
      httpEndpoints,
      notify: read('NOTIFY', (text) => parseNotifyRules(text, Object.keys(httpEndpoints ?? {}))),
      role: read('ROLE', oneOf(...PROCESS_ROLES)),
      jobConcurrency: read('JOB_CONCURRENCY', wholeNumberWithin(SETTING_BOUNDS.jobConcurrency)),
      leaseSeconds: read('LEASE_SECONDS', wholeNumberWithin(SETTING_BOUNDS.leaseSeconds)),
      shutdownSeconds: read('SHUTDOWN_SECONDS', wholeNumberWithin(SETTING_BOUNDS.shutdownSeconds)),
      maxUploadBytes: read('MAX_UPLOAD_BYTES', wholeNumberWithin(SETTING_BOUNDS.maxUploadBytes)),
      maxUploadFiles: read('MAX_UPLOAD_FILES', wholeNumberWithin(SETTING_BOUNDS.maxUploadFiles)),
      uploadIdleSeconds: read('UPLOAD_IDLE_SECONDS', wholeNumberWithin(SETTING_BOUNDS.uploadIdleSeconds)),
      maxWaitingLaunches: read('MAX_WAITING_LAUNCHES', wholeNumberWithin(SETTING_BOUNDS.maxWaitingLaunches)),
      maxRunningPerCaller: read('MAX_RUNNING_PER_CALLER', wholeNumberWithin(SETTING_BOUNDS.maxRunningPerCaller)),
      maxStoredBytesPerCaller: read(
        'MAX_STORED_BYTES_PER_CALLER',
        wholeNumberWithin(SETTING_BOUNDS.maxStoredBytesPerCaller),
      ),
      apiKeys: read('API_KEYS', parseApiKeys),
    },
  };
  if (!isLoopback(settings.host) && !settings.batch.apiKeys) {
    throw new SettingsError(`HOST=${settings.host} would let other machines in, so it needs API_KEYS.`);
  }
  if (settings.workers && /^sqlite:(\/\/)?:memory:$/.test(settings.batch.databaseUrl ?? '')) {
    throw new SettingsError('WORKERS cannot share a database in memory. Give DATABASE_URL a file or a server.');
  }
  return settings;
}

function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) {
      return Number(text);
    }
    const range = max === Number.MAX_SAFE_INTEGER ? `from ${min}` : `from ${min} to ${max}`;
    throw new Error(`"${text}" is not a whole number ${range}`);
  };
}

function wholeNumberWithin({ min, max, maxInEnvironment }: Bounds) {
  return wholeNumber(min, maxInEnvironment ?? max);
}

function oneOf<const Choice extends string>(...choices: Choice[]) {
  return (text: string): Choice => {
    const choice = choices.find((each) => each === text);
    if (!choice) {
      throw new Error(`"${text}" is not one of ${choices.join(', ')}`);
    }
    return choice;
  };
}

/** Returns the address unchanged. Parsing it here makes a wrong one fail as a wrong setting. */
function parseDatabaseUrl(text: string): string {
  connectionOptions(text);
  return text;
}

function parseStorageUrl(text: string): string {
  parseBucketUrl(text);
  return text;
}

function parseDataSources(text: string): Record<string, string> {
  // Only a comma before `name=scheme:` separates two entries. Any other is part of an address.
  const entries = text.split(/,\s*(?=[\w-]+=[a-z]+:)/).map((entry, index) => {
    const [, name, url] = /^([\w-]+)=(.+)$/s.exec(entry.trim()) ?? [];
    if (!name || !url) {
      throw new Error(`entry ${index + 1} is not name=address`);
    }
    try {
      return [name, parseDatabaseUrl(url)] as const;
    } catch (cause) {
      throw new Error(`for "${name}", ${messageOf(cause)}`, { cause });
    }
  });
  if (new Map(entries).size < entries.length) {
    throw new Error('two entries have the same name');
  }
  return Object.fromEntries(entries);
}

function parseQueueUrl(text: string): string {
  return backEndOf(text) === 'postgres' ? parseDatabaseUrl(text) : text;
}

function parseDays(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) > 0) {
    return Number(text);
  }
  throw new Error(`"${text}" is not a number of days above 0. Leave it empty to keep everything`);
}

/** A parser for a JSON setting. It checks the value by passing it to the constructor of the class that will use it. */
function jsonFor<Value>(Registry: new (value?: Value) => unknown) {
  return (text: string): Value => {
    const value = parseJson(text) as Value;
    new Registry(value);
    return value;
  };
}

/** The parser's own message is dropped, because it quotes the text. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error('it is not JSON');
  }
}

function parseNotifyRules(text: string, endpointNames: readonly string[]): NotifyRule[] {
  const rules = parseJson(text);
  new NotifyRules(rules, endpointNames);
  return rules as NotifyRule[];
}

function parseJobNames(text: string): string[] {
  const names = text === 'none' ? [] : text.split(',').map((name) => name.trim());
  const unknown = names.find((name) => !SHIPPED_JOB_NAMES.includes(name));
  if (unknown !== undefined) {
    throw new Error(`"${unknown}" is no shipped job. Write none, or choose from: ${SHIPPED_JOB_NAMES.join(', ')}`);
  }
  return names;
}

function parseApiKeys(text: string): ApiKey[] {
  const keys = text.split(',').map((entry, index) => {
    const [, name, role, secret] = /^([^:]{1,100}):(user|admin):(\S+)$/.exec(entry.trim()) ?? [];
    if (!name || !role || !secret) {
      throw new Error(`key ${index + 1} is not name:role:secret, with the role user or admin`);
    }
    return { name, role, secret };
  });
  if (new Set(keys.map(({ secret }) => secret)).size < keys.length) {
    throw new Error('two keys have the same secret');
  }
  return keys;
}
