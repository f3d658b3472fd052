import { useEffect, useRef, useState } from 'preact/hooks';

interface Sample {
  readonly at: number;
  readonly amount: number;
  readonly share: number | null;
}

const WINDOW_MS = 10_000;
const SHORTEST_MS = 500;

/** Renders again each second while `isRunning`. */
export function useTick(isRunning: boolean): void {
  const [, setTicks] = useState(0);
  useEffect(() => {
    if (!isRunning) {
      return;
    }
    const timer = setInterval(() => setTicks((ticks) => ticks + 1), 1000);
    return () => clearInterval(timer);
  }, [isRunning]);
}

/** Speed and time left, from how an amount and the share that is done rose in the last seconds. */
export function useSpeed(amount: number, share: number | null): { perSecond?: number; secondsLeft?: number } {
  useTick(true);
  const samples = useRef<Sample[]>([]).current;
  const now = performance.now();
  // The share falls when the next step begins.
  if ((share ?? 0) < (samples.at(-1)?.share ?? 0)) {
    samples.length = 0;
  }
  if (samples.at(-1)?.amount !== amount || samples.at(-1)?.share !== share) {
    samples.push({ at: now, amount, share });
  }
  // Two changes are kept however old they are, or a job that commits once a minute would have no speed.
  while (samples.length > 2 && now - samples[1]!.at > WINDOW_MS) {
    samples.shift();
  }

  const first = samples[0]!;
  const seconds = (now - first.at) / 1000;
  if (samples.length < 2 || now - first.at < SHORTEST_MS) {
    return {};
  }
  const gained = (share ?? 0) - (first.share ?? 0);
  return {
    perSecond: (amount - first.amount) / seconds,
    secondsLeft: share !== null && gained > 0 ? ((1 - share) / gained) * seconds : undefined,
  };
}
