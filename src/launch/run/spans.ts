import type { Attributes } from '@opentelemetry/api';
import { messageOf } from '../../core/errors.js';
import type { Outcome } from '../../core/status.js';
import type { StepRecord } from '../../core/store.js';
import { redactProcessSecrets } from '../../logging/process-secrets.js';
import type { JobExecutionEntity } from '../../repository/entities/job-execution.entity.js';

/** Where every copy of `@opentelemetry/api` keeps the registered providers. */
const PROVIDER_REGISTRY_KEY = Symbol.for('opentelemetry.js.api.1');

type TracedExecution = Pick<JobExecutionEntity, 'id' | 'instanceId' | 'jobName'>;
type SpanResult = Pick<StepRecord, 'status' | 'exitCode' | 'exitDescription'>;

/** Runs the work in a span that lasts as long as this process owns the execution. */
export function inJobSpan(run: TracedExecution, work: () => Promise<Outcome>): Promise<Outcome> {
  return inSpan(`job ${run.jobName}`, attributesOf(run), work, () => ({}));
}

/** Runs a step in a span. The name of a partition includes its label, which is left out of the span's name. */
export function inStepSpan(
  run: TracedExecution,
  stepName: string,
  work: () => Promise<StepRecord>,
): Promise<StepRecord> {
  const attributes = { ...attributesOf(run), 'chunkwise.step.name': stepName };
  return inSpan(`step ${stepName.split(':', 1)[0]}`, attributes, work, ({ totals, counters }) => ({
    'chunkwise.records.written': totals.written,
    'chunkwise.records.filtered': totals.filtered,
    'chunkwise.records.rejected': totals.rejected,
    'chunkwise.commits': counters.commitCount,
    'chunkwise.rollbacks': counters.rollbackCount,
  }));
}

function attributesOf({ id, instanceId, jobName }: TracedExecution): Attributes {
  return { 'chunkwise.job.name': jobName, 'chunkwise.execution.id': id, 'chunkwise.instance.id': instanceId };
}

/** The API is loaded only where the application has registered a tracer provider, and so has it installed. */
async function inSpan<Result extends SpanResult>(
  name: string,
  attributes: Attributes,
  work: () => Promise<Result>,
  resultAttributesOf: (result: Result) => Attributes,
): Promise<Result> {
  const isTraced =
    (globalThis as { [PROVIDER_REGISTRY_KEY]?: { trace?: unknown } })[PROVIDER_REGISTRY_KEY]?.trace !== undefined;
  if (!isTraced) {
    return work();
  }
  const api = await import('@opentelemetry/api').catch(() => undefined);
  if (!api) {
    return work();
  }

  return api.trace.getTracer('chunkwise').startActiveSpan(name, { attributes }, async (span) => {
    try {
      const result = await work();
      const { status, exitCode, exitDescription } = result;
      span.setAttributes({
        ...resultAttributesOf(result),
        'chunkwise.status': status,
        'chunkwise.exit_code': exitCode,
      });
      if (status === 'FAILED') {
        span.setStatus({ code: api.SpanStatusCode.ERROR, message: exitDescription });
      }
      return result;
    } catch (error) {
      // Nothing has failed: the run goes on from its checkpoint, under a new span.
      span.setAttribute('chunkwise.interrupted', redactProcessSecrets(messageOf(error)));
      throw error;
    } finally {
      span.end();
    }
  });
}
