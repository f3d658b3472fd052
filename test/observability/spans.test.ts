import { Logger } from '@nestjs/common';
import { SpanStatusCode, trace } from '@opentelemetry/api';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { beforeEach, expect, it, vi } from 'vitest';
import { BatchLogger, job } from '../../src/index.js';
import { startJobs } from '../support/app.js';

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
beforeEach(() => exporter.reset());

async function spansUpTo(name) {
  await expect.poll(() => exporter.getFinishedSpans().at(-1)?.name, { timeout: 30_000 }).toBe(name);
  return exporter.getFinishedSpans();
}

it("nests the user's spans in partitions, steps and the job", async () => {
  const load = job('load').step('rows', (step) =>
    step
      .partition(() => ['north'])
      .read(() => [1, 2, 3])
      .write(() => () => trace.getTracer('user').startSpan('insert').end()),
  );
  const { id } = await (await startJobs([load])).run('load');
  const spans = await spansUpTo('job load');
  expect(spans.map(({ name }) => name)).toEqual(['insert', 'step rows', 'step rows', 'job load']);
  const parents = [...spans.slice(1).map((span) => span.spanContext().spanId), undefined];
  expect(spans.map((span) => span.parentSpanContext?.spanId)).toEqual(parents);
  expect(spans[1].attributes).toMatchObject({
    'chunkwise.execution.id': id,
    'chunkwise.step.name': expect.stringMatching(/^rows:./),
    'chunkwise.records.written': 3,
    'chunkwise.status': 'COMPLETED',
  });
});

it('marks a failed step and its job as errors', async () => {
  const broken = job('broken').step('throw', (step) => step.tasklet(() => Promise.reject(new Error('No luck'))));
  await (await startJobs([broken])).run('broken');
  const failure = { code: SpanStatusCode.ERROR, message: 'No luck' };
  expect((await spansUpTo('job broken')).map(({ status }) => status)).toEqual([failure, failure]);
});

it('ends the spans of a run that a shutdown interrupts, and not as errors', async () => {
  const tasklet = vi.fn(() => 'continue');
  const app = await startJobs([job('endless').step('spin', (step) => step.tasklet(tasklet))]);
  await app.launcher.launch('endless');
  await vi.waitUntil(() => tasklet.mock.calls.length > 0, { timeout: 30_000 });
  await app.close();
  const { status, attributes } = (await spansUpTo('job endless')).at(-1);
  expect([status.code, attributes['chunkwise.interrupted']]).toEqual([
    SpanStatusCode.UNSET,
    'The process is shutting down.',
  ]);
});

it('names the run in JSON log lines', async () => {
  const app = await startJobs([job('talk').step('say', (step) => step.tasklet(() => new Logger('Mine').log('hello')))]);
  app.module.useLogger(new BatchLogger({ json: true }));
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const { id } = await app.run('talk');
  await app.close();
  const lines = write.mock.calls.map(([line]) => JSON.parse(line));
  write.mockRestore();
  expect(lines).toContainEqual(
    expect.objectContaining({ message: 'hello', context: 'Mine', jobName: 'talk', executionId: id, step: 'say' }),
  );
});
