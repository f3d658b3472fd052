import type { Execution } from '../repository/execution-types.js';
import { count, duration } from './report.js';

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
    if (status === 'STARTING') return 'Waiting for a worker';
    // Each step counts its share from 0.
    this.samples = this.samples.filter((each) => at - each.at <= WINDOW_MS && (each.share ?? 0) <= (share ?? 0));
    this.samples.push({ at, records: totals.records, share });
    const first = this.samples[0]!;
    const seconds = (at - first.at) / 1000;
    const gained = (share ?? 0) - (first.share ?? 0);
    const filled = Math.floor((share ?? 0) * BAR_WIDTH);
    return [
      share !== null && `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${Math.floor(share * 100)}%`,
      `${count(totals.records)} records`,
      totals.rejected > 0 && `${count(totals.rejected)} rejected`,
      seconds > 0 && `${count((totals.records - first.records) / seconds)}/s`,
      status === 'STOPPING' ? 'stopping' : gained > 0 && `${duration(((1 - share!) / gained) * seconds)} left`,
    ]
      .filter(Boolean)
      .join('  ');
  }
}
