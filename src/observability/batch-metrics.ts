import { Injectable } from '@nestjs/common';
import type { Counter, Registry } from 'prom-client';
import { allSteps } from '../core/flow/graph.js';
import { JobRegistry } from '../launch/registry/job-registry.js';
import { LaunchSettings } from '../launch/launch-settings.js';
import { RunEvents } from '../launch/run-events.js';
import { Runner } from '../launch/run/runner.js';
import { ExecutionRepository } from '../repository/execution-repository.js';
import { WorkQueue } from '../repository/work-queue.js';
import { Instruments, OUTCOMES } from './instruments.js';

const ENDINGS = ['COMPLETED', 'FAILED', 'STOPPED'];

/** The Prometheus metrics of this process. It is a provider where `BatchModule` was given `metrics: true`. */
@Injectable()
export class BatchMetrics {
  /** Chunkwise's own. prom-client's global registry is left alone. */
  readonly registry: Registry;
  private readonly ended: Counter;
  private counting: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(
    private readonly instruments: Instruments,
    private readonly jobs: JobRegistry,
    private readonly executions: ExecutionRepository,
    queue: WorkQueue,
    runner: Runner,
    settings: LaunchSettings,
    events: RunEvents,
  ) {
    const { Counter, Gauge } = instruments.prometheus;
    const registers = [(this.registry = instruments.registry)];
    this.ended = new Counter({
      name: 'chunkwise_executions_total',
      help: 'Executions that this process brought to an end.',
      labelNames: ['job_name', 'status'],
      registers,
      collect: async () => void (await this.counting),
    });
    new Gauge({
      name: 'chunkwise_active_runs',
      help: 'Executions and partitions at work in this process, out of its jobConcurrency.',
      registers,
      collect() {
        this.set(settings.jobConcurrency - runner.freeSlots);
      },
    });
    new Gauge({
      name: 'chunkwise_waiting_launches',
      help: 'Launches that no worker has begun, over all processes.',
      registers,
      // The other metrics matter most when the database is away.
      async collect() {
        this.set(await queue.countWaiting().catch(() => NaN));
      },
    });
    events.on('claimed', ({ jobName }, isTakeover) => isTakeover && instruments.takeovers.inc({ job_name: jobName }));
    events.on('ended', (id) => {
      this.counting = this.counting.then(() => this.countEnd(id)).catch(() => {});
    });
  }

  /** @internal Prometheus sees a rise only in a series that was there before. */
  onApplicationBootstrap(): void {
    const { takeovers, records } = this.instruments;
    for (const { name: job_name, flow } of this.jobs.all()) {
      takeovers.inc({ job_name }, 0);
      for (const status of ENDINGS) this.ended.inc({ job_name, status }, 0);
      for (const { name: step } of allSteps(flow).filter(({ body }) => body.kind === 'chunk')) {
        for (const outcome of OUTCOMES) records.inc({ job_name, step, outcome }, 0);
      }
    }
  }

  private async countEnd(workId: string): Promise<void> {
    const execution = await this.executions.find(workId);
    if (!execution) return;
    const { jobName, status, startedAt, endedAt } = execution;
    const labels = { job_name: jobName, status };
    this.ended.inc(labels);
    if (startedAt && endedAt) this.instruments.executionSeconds.observe(labels, (endedAt - startedAt) / 1000);
  }
}
