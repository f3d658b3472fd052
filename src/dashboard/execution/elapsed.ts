import { serverNow } from '../api/request.js';
import { duration } from '../ui/format.js';

interface Timed {
  readonly startedAt: string | null;
  readonly endedAt: string | null;
}

/** Up to now, for what has not ended. Undefined for what has not begun. */
export function spanOf({ startedAt, endedAt }: Timed): { from: number; to: number } | undefined {
  if (startedAt === null) return undefined;
  const from = Date.parse(startedAt);
  return { from, to: Math.max(from, endedAt === null ? serverNow() : Date.parse(endedAt)) };
}

export function elapsedOf(timed: Timed): string {
  const span = spanOf(timed);
  return span ? duration(span.to - span.from) : '';
}
