import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { INestApplicationContext, Type } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { DataSource } from 'typeorm';
import type { Json } from '../core/json.js';
import type { StoredFile, ProviderToken } from '../core/run.js';
import type { RejectedRecord } from '../core/store.js';
import { JobLauncher, type LaunchRequest } from '../launch/requests/job-launcher.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { JobRegistry } from '../launch/registry/job-registry.js';
import { LocalDispatcher } from '../launch/dispatch/local-dispatcher.js';
import { RunEvents } from '../launch/run-events.js';
import { ContextEntity } from '../repository/entities/context.entity.js';
import type { Execution } from '../repository/execution-types.js';
import { allPages } from '../repository/rows.js';
import { removeFolder } from '../storage/disk.js';
import { CrashSimulator } from './crash-simulator.js';
import { dropTablesThatMigrationsCreate } from './migrated-tables.js';
import { ScriptListener } from './script-listener.js';
import type { SingleStepRegistry } from './single-step-registry.js';
import { compileApp, type JobTesterOptions } from './testing-app.js';

/** A launch, and what is to go wrong in it. */
export interface TestLaunch extends LaunchRequest {
  /** The run dies right after it has committed this chunk, or each of these, counted from 1 over all its steps. */
  readonly crashAfterChunk?: number | readonly number[];
}

/** A launch of one step. */
export interface StepLaunch extends TestLaunch {
  /** What earlier steps would have left. */
  readonly jobContext?: object;
}

/** An execution that has ended, with what its launch left behind. */
export interface TestedExecution extends Execution {
  readonly rejects: readonly RejectedRecord[];
  /** The output files. They are deleted when the tester closes. */
  readonly files: readonly StoredFile[];
  readonly jobContext: Readonly<Record<string, Json>>;
}

/**
 * Starts an application for a test: your providers, a temporary data folder and a temporary database. Close it.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { BatchJob, job } from 'chunkwise';
 * import { jsonLinesWriter } from 'chunkwise/files';
 * import { jobTester } from 'chunkwise/testing';
 *
 * @BatchJob()
 * class CountJob {
 *   define() {
 *     return job('count').step('write', (step) => step.read(() => [{ n: 1 }, { n: 2 }]).write(() => jsonLinesWriter()));
 *   }
 * }
 *
 * const tester = await jobTester({ providers: [CountJob] });
 * const { totals } = await tester.run('count', { crashAfterChunk: 1 });
 * await tester.close();
 * assert.equal(totals.written, 2);
 * ```
 */
export async function jobTester(options: JobTesterOptions): Promise<JobTester> {
  const dataDir = await mkdtemp(join(tmpdir(), 'chunkwise-'));
  const scriptListener = new ScriptListener();
  let app: INestApplicationContext | undefined;
  try {
    app = await compileApp(options, dataDir, scriptListener);
    if (options.databaseUrl === undefined) {
      await dropTablesThatMigrationsCreate(app);
    }
    const moduleRef = app.get(ModuleRef);
    const dispatcher = await moduleRef.create(LocalDispatcher);
    const crashSimulator = new CrashSimulator(moduleRef, dispatcher);
    scriptListener.crash = (id) => crashSimulator.crash(id);
    await app.init();
    app.get(RunEvents).on('queued', dispatcher.add);
    return new JobTester(app, dataDir, scriptListener, crashSimulator);
  } catch (error) {
    await app?.close().catch(() => {});
    await removeFolder(dataDir);
    throw error;
  }
}

/** Runs jobs and steps to their end. A job that fails is a result to check, and is not thrown. */
export class JobTester {
  /** The database, to arrange and to check rows. */
  readonly dataSource: DataSource;
  private closing?: Promise<void>;

  /** @internal */
  constructor(
    private readonly app: INestApplicationContext,
    private readonly dataDir: string,
    private readonly scriptListener: ScriptListener,
    private readonly crashSimulator: CrashSimulator,
  ) {
    this.dataSource = app.get(DataSource);
  }

  /** A provider of the application, such as a service of yours or `JobOperator`. */
  get<Provider>(token: ProviderToken<Provider>): Provider {
    return this.app.get(token as Type<Provider>);
  }

  /** Runs a job. */
  run(jobName: string, launch: TestLaunch = {}): Promise<TestedExecution> {
    return this.runScripted(launch, () => this.get(JobLauncher).launch(jobName, launch));
  }

  /** Runs one step of a job by itself, as a job named `job:step`, without the job's listeners. */
  async runStep(jobName: string, stepName: string, launch: StepLaunch = {}): Promise<TestedExecution> {
    const registry = this.get(JobRegistry) as SingleStepRegistry;
    const singleStepJobName = registry.registerSingleStepJob(jobName, stepName);
    return this.run(singleStepJobName, launch);
  }

  /** Restarts a failed or stopped execution. */
  restart(id: string, launch: Pick<TestLaunch, 'parameters' | 'crashAfterChunk'> = {}): Promise<TestedExecution> {
    return this.runScripted(launch, () => this.get(JobOperator).restart(id, launch));
  }

  /** Closes the application, and deletes the temporary folder. */
  close(): Promise<void> {
    this.closing ??= this.shutDown();
    return this.closing;
  }

  private async shutDown(): Promise<void> {
    this.get(RunEvents).beginShutdown();
    await this.crashSimulator.close();
    await this.app.close().finally(() => removeFolder(this.dataDir));
  }

  /** Starts an execution with the crashes and the job context that the test asks for, and waits for its end. */
  private async runScripted(
    { crashAfterChunk = [], jobContext }: StepLaunch,
    startExecution: () => Promise<Execution>,
  ) {
    const crashAfterChunks = [crashAfterChunk].flat();
    if (!crashAfterChunks.every((chunk) => Number.isInteger(chunk) && chunk >= 1)) {
      throw new RangeError('crashAfterChunk must be a whole number from 1, or a list of them.');
    }
    const script = { crashAfterChunks, jobContext, committedChunks: 0 };
    const launch = startExecution();
    this.scriptListener.add(script, launch);
    const { id } = await launch;
    const execution = await this.get(JobOperator).wait(id);
    const unreachedChunk = crashAfterChunks.find((chunk) => chunk > script.committedChunks);
    if (unreachedChunk) {
      const ending = `${execution.status} after ${script.committedChunks}. ${execution.exitDescription}`;
      throw new RangeError(`There was no chunk ${unreachedChunk} to crash after: the run ended as ${ending}`.trim());
    }
    return this.withResults(execution);
  }

  private async withResults(execution: Execution): Promise<TestedExecution> {
    const { id, instanceId } = execution;
    const operator = this.get(JobOperator);
    const rejects: RejectedRecord[] = [];
    const files: StoredFile[] = [];
    for await (const reject of allPages((cursor) => operator.rejects(id, { cursor }))) {
      rejects.push(reject);
    }
    for await (const file of allPages((cursor) => operator.files(id, { cursor }))) {
      files.push(file);
    }
    const rows = await this.dataSource.manager.findBy(ContextEntity, { instanceId, scope: 'job' });
    const jobContext = Object.fromEntries(rows.map(({ name, value }) => [name, JSON.parse(value) as Json]));
    return { ...execution, rejects, files, jobContext };
  }
}
