import type { IncomingMessage } from 'node:http';
import type { Awaitable } from '../core/json.js';
import type { Caller } from '../launch/access/actor.js';
import { checkBounds } from '../launch/setting-bounds.js';

/** A secret that stands for a caller, sent as `Authorization: Bearer <secret>`. */
export interface ApiKey extends Caller {
  readonly secret: string;
}

/** Who may use the routes, and how much. With no keys, no `identify` and no guards they serve this machine alone. */
export interface HttpOptions {
  readonly apiKeys?: readonly ApiKey[];
  /**
   * Identifies the caller in the host's own way, in place of keys. It runs after the host's guards; no result means
   * 401.
   */
  identify?(request: IncomingMessage): Awaitable<Caller | undefined>;
  /** Bytes in one request: 2 GiB by default. */
  readonly maxUploadBytes?: number;
  /** Files in one request: 100 by default. */
  readonly maxUploadFiles?: number;
  /** An upload that sends nothing for this many seconds is dropped: 60 by default. */
  readonly uploadIdleSeconds?: number;
}

/** `HttpOptions` with the defaults filled in. */
export class HttpSettings {
  readonly apiKeys: readonly ApiKey[];
  readonly identify: HttpOptions['identify'];
  readonly maxUploadBytes: number;
  readonly maxUploadFiles: number;
  readonly uploadIdleSeconds: number;

  constructor(
    options: HttpOptions,
    readonly hasHostGuards: boolean,
  ) {
    this.apiKeys = options.apiKeys ?? [];
    this.identify = options.identify?.bind(options);
    this.maxUploadBytes = checkBounds('maxUploadBytes', options.maxUploadBytes ?? 2 * 1024 ** 3);
    this.maxUploadFiles = checkBounds('maxUploadFiles', options.maxUploadFiles ?? 100);
    this.uploadIdleSeconds = checkBounds('uploadIdleSeconds', options.uploadIdleSeconds ?? 60);
  }
}
