import type { Attributes } from '@opentelemetry/api';
import { messageOf } from '../../core/errors.js';
import type { Outcome } from '../../core/status.js';
import type { StepRecord } from '../../core/store.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';

/** Where every copy of `@opentelemetry/api` keeps the registered providers. */
const REGISTERED = Symbol.for('opentelemetry.js.api.1');

type Run = Pick<JobExecutionEntity, 'id' | 'instanceId' | 'jobName'>;
type Ending = Pick<StepRecord, 'status' | 'exitCode' | 'exitDescription'>;

/** One span for as long as this process owns the execution. */
export function inJobSpan(run: Run, work: () => Promise<Outcome>): Promise<Outcome> {
  return inSpan(`job ${run.jobName}`, attributesOf(run), work, () => ({}));
}

/** @param stepName With a partition's label, which stays out of the span's name. */
export function inStepSpan(run: Run, stepName: string, work: () => Promise<StepRecord>): Promise<StepRecord> {
  const attributes = { ...attributesOf(run), 'chunkwise.step.name': stepName };
  return inSpan(`step ${stepName.split(':', 1)[0]}`, attributes, work, ({ totals, counters }) => ({
    'chunkwise.records.written': totals.written,
    'chunkwise.records.filtered': totals.filtered,
    'chunkwise.records.rejected': totals.rejected,
    'chunkwise.commits': counters.commitCount,
    'chunkwise.rollbacks': counters.rollbackCount,
  }));
}

function attributesOf({ id, instanceId, jobName }: Run): Attributes {
  return { 'chunkwise.job.name': jobName, 'chunkwise.execution.id': id, 'chunkwise.instance.id': instanceId };
}

/** The API is loaded only where the application has registered a tracer provider, and so has it installed. */
async function inSpan<Result extends Ending>(
  name: string,
  attributes: Attributes,
  work: () => Promise<Result>,
  describe: (result: Result) => Attributes,
): Promise<Result> {
  const isTraced = (globalThis as { [REGISTERED]?: { trace?: unknown } })[REGISTERED]?.trace !== undefined;
  const api = isTraced && (await import('@opentelemetry/api').catch(() => undefined));
  if (!api) return work();

  return api.trace.getTracer('chunkwise').startActiveSpan(name, { attributes }, async (span) => {
    try {
      const result = await work();
      const { status, exitCode, exitDescription } = result;
      span.setAttributes({ ...describe(result), 'chunkwise.status': status, 'chunkwise.exit_code': exitCode });
      if (status === 'FAILED') span.setStatus({ code: api.SpanStatusCode.ERROR, message: exitDescription });
      return result;
    } catch (error) {
      // Nothing has failed: the run goes on from its checkpoint, under a new span.
      span.setAttribute('chunkwise.interrupted', messageOf(error));
      throw error;
    } finally {
      span.end();
    }
  });
}
