import { hasEnded } from '../../core/status.js';
import type { Execution } from '../api/types.js';
import { count, rowsPerSecond } from '../ui/format.js';
import { Progress } from '../ui/progress.js';
import { useSpeed } from '../ui/use-speed.js';
import { elapsedOf, spanOf } from './elapsed.js';

/** What this execution did itself and, if other attempts did more, what they did together. */
export function Summary({ execution }: { execution: Execution }) {
  const { status, progress, totals: overall, ownTotals: totals = overall } = execution;
  const passedLimit = passedSkipLimit(execution);
  const labels = labelsOf(execution);
  const span = spanOf(execution);
  const seconds = span ? (span.to - span.from) / 1000 : 0;
  const hasAverage = hasEnded(status) && seconds >= 1 && totals.records > 0;
  return (
    <section class="card stack" aria-label="Totals">
      {status === 'STARTING' && <p class="muted">Waiting for a worker. The launch is safely stored.</p>}
      {(status === 'STARTED' || status === 'STOPPING') && <LiveProgress execution={execution} />}
      {hasEnded(status) && status !== 'COMPLETED' && progress ? <Progress label="Run" share={progress} /> : null}
      <dl class="totals">
        <Total label="Records" value={count(totals.records)} />
        <Total label={labels.written} value={count(totals.written)} />
        <Total label="Filtered" value={count(totals.filtered)} />
        <Total
          label={labels.rejected}
          value={passedLimit === undefined ? count(totals.rejected) : `over ${count(passedLimit)}`}
          tone={totals.rejected > 0 || passedLimit !== undefined ? 'bad' : undefined}
        />
        <Total label="Time" value={elapsedOf(execution) || '–'} />
        {hasAverage && <Total label="Rows per second" value={count(totals.records / seconds)} />}
      </dl>
      {overall.records !== totals.records && (
        <p class="muted">
          All attempts together: {count(overall.records)} records, {count(overall.written)} written,{' '}
          {count(overall.filtered)} filtered, {count(overall.rejected)} rejected.
        </p>
      )}
    </section>
  );
}

/** The skip limit that made the run fail. Its totals leave out the bad records of the chunk that was rolled back. */
export function passedSkipLimit({ exitDescription }: Execution): number | undefined {
  const limit = /More records are bad than the skip limit of (\d+)/.exec(exitDescription)?.[1];
  return limit === undefined ? undefined : Number(limit);
}

function labelsOf({ check, undoes }: Execution) {
  if (undoes) {
    return { written: 'Taken back', rejected: 'Left alone' };
  }
  return check ? { written: 'Would load', rejected: 'Would not' } : { written: 'Written', rejected: 'Rejected' };
}

function LiveProgress({ execution: { totals, progress } }: { execution: Execution }) {
  const { perSecond, secondsLeft } = useSpeed(totals.records, progress);
  const speed = perSecond === undefined ? undefined : rowsPerSecond(perSecond);
  return <Progress label="Run" share={progress} speed={speed} secondsLeft={secondsLeft} />;
}

function Total({ label, value, tone }: { label: string; value: string; tone?: string }) {
  return (
    <div>
      <dt>{label}</dt>
      <dd class={tone}>{value}</dd>
    </div>
  );
}
