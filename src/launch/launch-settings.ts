import type { JobListener } from '../core/listeners.js';
import { HostContext, type HostContextOptions } from './host-context.js';
import { backEndOf } from './queue/queue-url.js';
import { checkBounds, checkOptionalWholeNumber, PROCESS_ROLES } from './setting-bounds.js';

/** How this process takes and runs work. */
export interface LaunchOptions extends HostContextOptions {
  /** Executions that this process runs at once: 4 by default. The rest wait, durably. */
  readonly jobConcurrency?: number;
  /** Seconds without a sign of life after which another process takes a run over: 30 by default, 2 at least. */
  readonly leaseSeconds?: number;
  /** `api` launches and runs nothing, `worker` and `all` (the default) run jobs. */
  readonly role?: 'api' | 'worker' | 'all';
  /** A `redis://` or `postgres://` address: executions and partitions then go to the workers through BullMQ. */
  readonly queueUrl?: string;
  /** Days after which an instance that can no longer run is deleted with its files. By default none is. */
  readonly retentionDays?: number;
  /** Launches of one caller that may wait for a worker: 1,000 by default. */
  readonly maxWaitingLaunches?: number;
  /** Launches of one caller that may run at once in the whole cluster. The rest wait. By default there is no limit. */
  readonly maxRunningPerCaller?: number;
  /** Bytes of uploads and output files past which a caller's launches are refused. By default there is no limit. */
  readonly maxStoredBytesPerCaller?: number;
  /** How long a shutdown or a time limit waits for the chunks in progress: 20 by default. */
  readonly shutdownSeconds?: number;
  /** False stores no logs of runs, and leaves Nest's `Logger` as it is. True by default. */
  readonly keepLogs?: boolean;
  /** Listeners of every job. */
  readonly listeners?: readonly JobListener[];
  /** @internal The process starts nothing by itself: no waiting work, no schedules, no clean-up. */
  readonly passive?: boolean;
}

/** `LaunchOptions` with the defaults filled in. */
export class LaunchSettings {
  readonly jobConcurrency: number;
  readonly leaseSeconds: number;
  readonly role: NonNullable<LaunchOptions['role']>;
  readonly queueUrl: string | undefined;
  readonly retentionDays: number | undefined;
  readonly maxWaitingLaunches: number;
  readonly maxRunningPerCaller: number | undefined;
  readonly maxStoredBytesPerCaller: number | undefined;
  readonly shutdownSeconds: number;
  readonly keepLogs: boolean;
  readonly listeners: readonly JobListener[];
  readonly hostContext: HostContext;
  readonly passive: boolean;

  constructor(options: LaunchOptions) {
    this.jobConcurrency = checkBounds('jobConcurrency', options.jobConcurrency ?? 4);
    this.leaseSeconds = checkBounds('leaseSeconds', options.leaseSeconds ?? 30);
    this.maxWaitingLaunches = checkBounds('maxWaitingLaunches', options.maxWaitingLaunches ?? 1000);
    this.maxRunningPerCaller = checkOptionalWholeNumber('maxRunningPerCaller', options.maxRunningPerCaller);
    this.maxStoredBytesPerCaller = checkOptionalWholeNumber('maxStoredBytesPerCaller', options.maxStoredBytesPerCaller);
    this.shutdownSeconds = checkBounds('shutdownSeconds', options.shutdownSeconds ?? 20);
    this.queueUrl = options.queueUrl;
    if (this.queueUrl !== undefined) {
      backEndOf(this.queueUrl);
    }
    this.retentionDays = options.retentionDays;
    if (this.retentionDays !== undefined && !(this.retentionDays > 0)) {
      throw new RangeError('The option retentionDays must be above 0. Leave it out to keep everything.');
    }
    this.role = options.role ?? 'all';
    if (!PROCESS_ROLES.includes(this.role)) {
      throw new RangeError(
        `The option role must be one of ${PROCESS_ROLES.join(', ')}, not ${JSON.stringify(this.role)}.`,
      );
    }
    this.keepLogs = options.keepLogs ?? true;
    this.listeners = options.listeners ?? [];
    this.hostContext = new HostContext(options);
    this.passive = options.passive ?? false;
  }
}
