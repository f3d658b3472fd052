import type { Execution } from '../repository/execution-types.js';
import { formatCount, formatDuration } from './report.js';

const BAR_WIDTH = 16;
const WINDOW_MS = 10_000;

interface Sample {
  readonly at: number;
  readonly records: number;
  readonly share: number | null;
}

/** The line that shows a run's progress. Rates are those of the last seconds, so a restart's earlier work is left out. */
export class Progress {
  private samples: Sample[] = [];

  line({ status, totals, progress: share }: Execution, at = performance.now()): string {
    if (status === 'STARTING') {
      return 'Waiting for a worker';
    }
    // Old samples are dropped, and so are those of an earlier step, since each step counts its share from 0.
    this.samples = this.samples.filter((each) => at - each.at <= WINDOW_MS && (each.share ?? 0) <= (share ?? 0));
    this.samples.push({ at, records: totals.records, share });
    const first = this.samples[0]!;
    const seconds = (at - first.at) / 1000;
    const gained = (share ?? 0) - (first.share ?? 0);
    const filled = Math.floor((share ?? 0) * BAR_WIDTH);
    const parts: string[] = [];
    if (share !== null) {
      parts.push(`${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${Math.floor(share * 100)}%`);
    }
    parts.push(`${formatCount(totals.records)} records`);
    if (totals.rejected > 0) {
      parts.push(`${formatCount(totals.rejected)} rejected`);
    }
    if (seconds > 0) {
      parts.push(`${formatCount((totals.records - first.records) / seconds)}/s`);
    }
    if (status === 'STOPPING') {
      parts.push('stopping');
    } else if (gained > 0) {
      const secondsLeft = ((1 - share!) / gained) * seconds;
      parts.push(`${formatDuration(secondsLeft)} left`);
    }
    return parts.join('  ');
  }
}
