import { Injectable } from '@nestjs/common';
import type { Counter, Registry } from 'prom-client';
import { allSteps } from '../core/flow/graph.js';
import { JobRegistry } from '../launch/registry/job-registry.js';
import { RunEvents } from '../launch/run-events.js';
import { Runner } from '../launch/run/runner.js';
import { ExecutionRepository } from '../repository/execution-repository.js';
import { WorkQueue } from '../repository/work-queue.js';
import { Instruments, OUTCOMES } from './instruments.js';

const END_STATUSES = ['COMPLETED', 'FAILED', 'STOPPED'];

/** @internal The metrics of one process, as JSON. */
export type MetricValues = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

/** The Prometheus metrics of this process. It is a provider where `BatchModule` was given `metrics: true`. */
@Injectable()
export class BatchMetrics {
  /** Chunkwise's own registry. prom-client's global registry is left alone. */
  readonly registry: Registry;
  /** @internal Set by a server that has worker processes. It gives the metrics of each, in the order of their numbers. */
  collectFromWorkers?: () => Promise<MetricValues[]>;
  private readonly endedExecutions: Counter;
  /** Ended executions are counted one after another, and a scrape waits for those that are still being counted. */
  private pendingCounts: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(
    private readonly instruments: Instruments,
    private readonly jobs: JobRegistry,
    private readonly executions: ExecutionRepository,
    queue: WorkQueue,
    runner: Runner,
    events: RunEvents,
  ) {
    const { Counter, Gauge } = instruments.prometheus;
    this.registry = instruments.registry;
    const registers = [this.registry];
    this.endedExecutions = new Counter({
      name: 'chunkwise_executions_total',
      help: 'Executions that this process brought to an end.',
      labelNames: ['job_name', 'status'],
      registers,
      collect: async () => {
        await this.pendingCounts;
      },
    });
    new Gauge({
      name: 'chunkwise_active_runs',
      help: 'Executions and partitions at work in this process, out of its jobConcurrency.',
      registers,
      collect() {
        this.set(runner.load);
      },
    });
    new Gauge({
      name: 'chunkwise_waiting_launches',
      help: 'Launches that no worker has begun, over all processes.',
      registers,
      // A failed query must not fail the scrape, because the other metrics matter most when the database is down.
      async collect() {
        this.set(await queue.countWaiting().catch(() => NaN));
      },
    });
    events.on('claimed', ({ jobName }, isTakeover) => {
      if (isTakeover) {
        instruments.takeovers.inc({ job_name: jobName });
      }
    });
    events.on('ended', (id) => {
      this.pendingCounts = this.pendingCounts.then(() => this.countEnd(id)).catch(() => {});
    });
  }

  /** @internal Starts each series at 0, because Prometheus sees a rise only in a series that was there before. */
  onApplicationBootstrap(): void {
    const { takeovers, records } = this.instruments;
    for (const { name: job_name, flow } of this.jobs.all()) {
      takeovers.inc({ job_name }, 0);
      for (const status of END_STATUSES) {
        this.endedExecutions.inc({ job_name, status }, 0);
      }
      for (const { name: step } of allSteps(flow).filter(({ body }) => body.kind === 'chunk')) {
        for (const outcome of OUTCOMES) {
          records.inc({ job_name, step, outcome }, 0);
        }
      }
    }
  }

  /** @internal The text for a scrape. The series of each worker process have its number as the label `worker`. */
  async scrape(): Promise<string> {
    if (!this.collectFromWorkers) {
      return this.registry.metrics();
    }
    const [own, ofWorkers] = await Promise.all([this.registry.getMetricsAsJSON(), this.collectFromWorkers()]);
    const labelled = ofWorkers.map((metrics, index) => withLabels(metrics, { worker: index + 1 }));
    return this.instruments.prometheus.AggregatorRegistry.aggregate([own, ...labelled]).metrics();
  }

  private async countEnd(workId: string): Promise<void> {
    const execution = await this.executions.find(workId);
    if (!execution) {
      return;
    }
    const { jobName, status, startedAt, endedAt } = execution;
    const labels = { job_name: jobName, status };
    this.endedExecutions.inc(labels);
    if (startedAt && endedAt) {
      this.instruments.executionSeconds.observe(labels, (endedAt - startedAt) / 1000);
    }
  }
}

function withLabels(metrics: MetricValues, labels: Record<string, number>): MetricValues {
  return metrics.map((metric) => ({
    ...metric,
    // JSON has no NaN, so it arrives as null.
    values: metric.values.map((each) => ({ ...each, value: each.value ?? NaN, labels: { ...each.labels, ...labels } })),
  }));
}
