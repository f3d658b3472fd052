import { withQuery } from '../api/request.js';
import type { Execution, Page } from '../api/types.js';
import { useJson } from '../api/use-json.js';
import { spanOf } from '../execution/elapsed.js';
import { links } from '../route.js';
import { duration, rowsPerSecond, time } from '../ui/format.js';
import { Section } from '../ui/list.js';
import { STATUS_BADGES } from '../ui/status.js';

const PLOTTED_RUNS = 30;

interface Bar {
  readonly execution: Execution;
  readonly value: number;
}

/**
 * Plots the durations and rates of a job's latest runs that have ended, once there are two.
 * @param version Reloads the runs when it changes.
 */
export function RunPlot({ job, version }: { job: string; version: unknown }) {
  const address = withQuery('executions', { job, status: 'COMPLETED,FAILED,STOPPED,ABANDONED', limit: PLOTTED_RUNS });
  const newestFirst = useJson<Page<Execution>>(address, { version }).data?.items ?? [];
  const durations = [...newestFirst].reverse().flatMap((execution) => {
    const span = spanOf(execution);
    return span ? [{ execution, value: Math.max(span.to - span.from, 1) }] : [];
  });
  if (durations.length < 2) {
    return null;
  }
  const rates = durations.map(({ execution, value }) => ({
    execution,
    value: ((execution.ownTotals ?? execution.totals).records * 1000) / value,
  }));
  return (
    <Section title="Recent durations and rates">
      <div class="plots">
        <Plot title="Duration" bars={durations} format={duration} />
        {rates.some(({ value }) => value > 0) && <Plot title="Rate" bars={rates} format={rowsPerSecond} />}
      </div>
    </Section>
  );
}

function Plot({ title, bars, format }: { title: string; bars: readonly Bar[]; format: (value: number) => string }) {
  const values = bars.map(({ value }) => value).sort((a, b) => a - b);
  const highest = values.at(-1)!;
  const median = (values[Math.floor((values.length - 1) / 2)]! + values[Math.floor(values.length / 2)]!) / 2;
  return (
    <figure>
      <figcaption class="row">
        <strong>{title}</strong>
        <small>
          median {format(median)}, highest {format(highest)}
        </small>
      </figcaption>
      <div class="bars">
        {bars.map(({ execution: { id, status, createdAt }, value }) => {
          const { label, tone } = STATUS_BADGES[status];
          const description = `${format(value)}, ${label}, ${time(createdAt)}`;
          return (
            <a key={id} href={links.execution(id)} class={tone} title={description} aria-label={description}>
              <span style={{ height: `${(100 * value) / highest}%` }} />
            </a>
          );
        })}
      </div>
      <small class="axis">
        <span>{time(bars[0]!.execution.createdAt)}</span>
        <span>{time(bars.at(-1)!.execution.createdAt)}</span>
      </small>
    </figure>
  );
}
