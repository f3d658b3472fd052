import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { HostTransaction } from '../../database/host/caller-transaction.js';
import { currentScope } from '../../database/host/scope.js';
import type { Execution } from '../../repository/execution-types.js';
import { type ExecutionPurpose, ExecutionRepository } from '../../repository/execution-repository.js';
import type { Upload } from '../../storage/upload.js';
import { actorOfOptionalCaller, assertValidCallerName, type Caller } from '../access/actor.js';
import { JoinedLaunches } from './joined-launches.js';
import { CHECK } from './launch.js';
import { Launches } from './launches.js';
import { BatchRequestError } from './request-error.js';

const READ_BUFFER_BYTES = 1024 * 1024;

/** A file for a launch: a path, or a name with a path or with the content. It is copied into the data folder. */
export type LaunchFile =
  | string
  | { readonly name: string; readonly path: string }
  | { readonly name: string; readonly content: string | Uint8Array | AsyncIterable<Uint8Array> };

/** The parameters, files and owner of a launch. */
export interface LaunchRequest {
  readonly parameters?: object;
  /** The files, under the names that the job declares. */
  readonly files?: Readonly<Record<string, LaunchFile | readonly LaunchFile[] | undefined>>;
  /** The same key from the same caller gives the same execution. */
  readonly idempotencyKey?: string;
  /** Whom the execution belongs to. Without one, only admins see it over REST. */
  readonly caller?: Caller;
}

/** A launch that may be part of the caller's transaction. */
export interface JoinableLaunchRequest extends LaunchRequest {
  /**
   * An open transaction of yours in the repository's database. The execution exists, and starts, only if that commits.
   *
   * @example
   * await dataSource.transaction((manager) => launcher.launch('send-invoices', { transaction: manager }));
   */
  readonly transaction?: HostTransaction;
}

/**
 * Launches jobs.
 *
 * @example
 * ```ts
 * import type { JobLauncher } from 'chunkwise';
 *
 * async function importProducts(launcher: JobLauncher, path: string): Promise<string> {
 *   const execution = await launcher.launch('import-products', { files: { file: path } });
 *   return execution.id;
 * }
 * ```
 */
@Injectable()
export class JobLauncher {
  /** @internal */
  constructor(
    private readonly launches: Launches,
    private readonly joinedLaunches: JoinedLaunches,
    private readonly executions: ExecutionRepository,
  ) {}

  /**
   * Resolves as soon as the launch is durable; the job runs in the background. For a job with identifying parameters,
   * launching a failed or stopped instance restarts it. Throws a `BatchRequestError` when it refuses.
   */
  launch(jobName: string, request: JoinableLaunchRequest = {}): Promise<Execution> {
    return this.submit(jobName, request);
  }

  /**
   * Like `launch`, but the run changes no target and has no skip limit. Its totals and rejects are those that a launch
   * would have. The job must declare `checkable`.
   *
   * @example
   * const { id } = await launcher.check('import-employees', { files: { file: 'employees.csv' } });
   * const { status, totals } = await operator.wait(id);
   * if (status === 'COMPLETED' && totals.rejected === 0) {
   *   await operator.launchFrom(id);
   * }
   */
  check(jobName: string, request: LaunchRequest = {}): Promise<Execution> {
    return this.submit(jobName, request, CHECK);
  }

  private async submit(
    jobName: string,
    request: JoinableLaunchRequest,
    purpose?: ExecutionPurpose,
  ): Promise<Execution> {
    const { caller, idempotencyKey, transaction } = request;
    if (caller) {
      assertValidCallerName(caller);
    }
    const actor = actorOfOptionalCaller(caller);
    const receive = (upload: Upload) => receiveRequest(upload, request);
    const launch = { jobName, actor, idempotencyKey, purpose, receive };
    if (transaction !== undefined) {
      return this.joinedLaunches.launch(launch, transaction);
    }
    if (idempotencyKey === undefined) {
      warnIfInStepTransaction(jobName);
    }
    const execution = await this.launches.launch(launch);
    return this.executions.viewAccepted(execution);
  }
}

/** Copies the request's files into the upload, and returns its parameters. */
export async function receiveRequest(upload: Upload, { files = {}, parameters = {} }: LaunchRequest): Promise<object> {
  for (const [field, given] of Object.entries(files)) {
    for (const each of [given ?? []].flat()) {
      const file = typeof each === 'string' ? { name: basename(each), path: each } : each;
      const content = 'path' in file ? await readPath(file.path) : bytesOf(file.content);
      await upload.add(field, file.name, content);
    }
  }
  return parameters;
}

async function readPath(path: string): Promise<AsyncIterable<Uint8Array>> {
  const found = await stat(path).catch(() => undefined);
  if (!found || found.isDirectory()) {
    throw new BatchRequestError('invalid', `There is no file at ${path}.`);
  }
  return {
    [Symbol.asyncIterator]: () => createReadStream(path, { highWaterMark: READ_BUFFER_BYTES })[Symbol.asyncIterator](),
  };
}

function bytesOf(content: string | Uint8Array | AsyncIterable<Uint8Array>) {
  if (typeof content === 'string') {
    return [Buffer.from(content)];
  }
  return content instanceof Uint8Array ? [content] : content;
}

/** A launch from a writer or a tasklet is a write like any other that escapes the step's transaction. */
function warnIfInStepTransaction(jobName: string): void {
  const scope = currentScope();
  if (scope?.isOpen) {
    scope.owner.warn(
      `The launch of ${jobName} is outside the step's transaction, so a retry or a crash repeats it. ` +
        'Give launch() an idempotencyKey, or the transaction: await entityManagerOf(context).',
    );
  }
}
