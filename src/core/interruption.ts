import { causesOf, FatalError } from './errors.js';

const MESSAGES = {
  stop: 'The execution was asked to stop.',
  shutdown: 'The process is shutting down.',
  takeover: 'Another process has taken the run over.',
};

/** The reason of a run's `AbortSignal`. Only a stop is recorded; otherwise the run goes on elsewhere or later. */
export class Interruption extends FatalError {
  constructor(readonly kind: keyof typeof MESSAGES) {
    super(MESSAGES[kind]);
  }
}

/**
 * The interruption behind an error, also where user code turned the signal into an `AbortError`. After a shutdown or a
 * takeover that goes for any error, as libraries have their own for a cancelled call: a real one will come again.
 */
export function interruptionBehind(error: unknown, signal: AbortSignal): Interruption | undefined {
  const causes = causesOf(error);
  const isLeaving = signal.reason instanceof Interruption && signal.reason.kind !== 'stop';
  const aborted = isLeaving || causes.some((cause) => cause instanceof Error && cause.name === 'AbortError');
  const candidates: unknown[] = aborted ? [...causes, signal.reason] : causes;
  return candidates.find((cause) => cause instanceof Interruption);
}

/** Waits, or throws the signal's reason as soon as it is aborted. */
export async function sleepUnlessAborted(milliseconds: number, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  await new Promise<void>((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal.addEventListener('abort', wake);
  });
  signal.throwIfAborted();
}

/** Lets requests and heartbeats through between two stretches of synchronous work. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** The promise's value, or undefined if `performance.now()` passes the deadline first. */
export function until<T>(deadline: number, promise: Promise<T>): Promise<T | undefined> {
  if (deadline === Infinity) return promise;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), Math.max(Math.ceil(deadline - performance.now()), 0) + 1);
    promise.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
