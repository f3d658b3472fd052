import type * as Prometheus from 'prom-client';
import type { ChunkResult, JobListener } from '../core/listeners.js';
import type { StepRun } from '../core/run.js';

export const OUTCOMES = ['written', 'filtered', 'rejected'] as const;

const CHUNK_SECONDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];
const EXECUTION_SECONDS = [0.1, 0.5, 1, 5, 15, 60, 300, 900, 3600, 4 * 3600, 12 * 3600];

/** Chunkwise's own Prometheus registry with its metrics, and the listener that counts chunks in them. */
export class Instruments implements JobListener {
  readonly registry: Prometheus.Registry;
  readonly records;
  readonly chunkSeconds;
  readonly executionSeconds;
  readonly takeovers;

  /** prom-client is loaded here, and so only by an application that asks for metrics. */
  static async create(): Promise<Instruments> {
    return new Instruments(await import('prom-client'));
  }

  private constructor(readonly prometheus: typeof Prometheus) {
    const { Counter, Histogram, Registry } = prometheus;
    this.registry = new Registry();
    const registers = [this.registry];
    this.records = new Counter({
      name: 'chunkwise_records_total',
      help: 'Input records committed by this process.',
      labelNames: ['job_name', 'step', 'outcome'],
      registers,
    });
    this.chunkSeconds = new Histogram({
      name: 'chunkwise_chunk_duration_seconds',
      help: 'Time from the start of a chunk to its commit.',
      labelNames: ['job_name', 'step'],
      buckets: CHUNK_SECONDS,
      registers,
    });
    this.executionSeconds = new Histogram({
      name: 'chunkwise_execution_duration_seconds',
      help: 'Time from the start of an execution to its end.',
      labelNames: ['job_name', 'status'],
      buckets: EXECUTION_SECONDS,
      registers,
    });
    this.takeovers = new Counter({
      name: 'chunkwise_takeovers_total',
      help: 'Runs that this process took over from one that went silent.',
      labelNames: ['job_name'],
      registers,
    });
  }

  afterChunk(chunk: ChunkResult, { jobName, stepName }: StepRun): void {
    // A partition's label is cut off the step's name. It comes from the data, so it would make unboundedly many series.
    const labels = { job_name: jobName, step: stepName.split(':', 1)[0]! };
    for (const outcome of OUTCOMES) {
      this.records.inc({ ...labels, outcome }, chunk[outcome]);
    }
    this.chunkSeconds.observe(labels, chunk.milliseconds / 1000);
  }
}
