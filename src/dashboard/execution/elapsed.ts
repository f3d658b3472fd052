import { serverNow } from '../api/request.js';
import { duration } from '../ui/format.js';

interface Timed {
  readonly startedAt: string | null;
  readonly endedAt: string | null;
}

/** The time from the start to the end, or until now if there is no end yet. It is undefined before the start. */
export function spanOf({ startedAt, endedAt }: Timed): { from: number; to: number } | undefined {
  if (startedAt === null) {
    return undefined;
  }
  const from = Date.parse(startedAt);
  return { from, to: Math.max(from, endedAt === null ? serverNow() : Date.parse(endedAt)) };
}

export function elapsedOf(timed: Timed): string {
  const span = spanOf(timed);
  return span ? duration(span.to - span.from) : '';
}
