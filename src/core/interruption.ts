import { causesOf, FatalError } from './errors.js';
import { isInstanceOf } from './realms.js';

const MESSAGES = {
  stop: 'The execution was asked to stop.',
  shutdown: 'The process is shutting down.',
  takeover: 'Another process has taken the run over.',
};

/** The reason of a run's `AbortSignal`. Only a stop ends the execution. Otherwise the run continues elsewhere or later. */
export class Interruption extends FatalError {
  constructor(readonly kind: keyof typeof MESSAGES) {
    super(MESSAGES[kind]);
  }
}

/**
 * Finds the interruption that caused an error, even if user code has turned the signal into an `AbortError`. After a
 * shutdown or a takeover, any error is put down to the interruption, because libraries have their own errors for a
 * cancelled call. A real error will occur again when the run continues.
 */
export function findInterruption(error: unknown, signal: AbortSignal): Interruption | undefined {
  const causes = causesOf(error);
  const isShutdownOrTakeover = signal.reason instanceof Interruption && signal.reason.kind !== 'stop';
  const hasAbortError = causes.some((cause) => isInstanceOf(cause, Error) && cause.name === 'AbortError');
  const candidates: unknown[] = isShutdownOrTakeover || hasAbortError ? [...causes, signal.reason] : causes;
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

/** Returns the promise's value, or undefined if `performance.now()` passes the deadline first. */
export function awaitUntilDeadline<T>(deadline: number, promise: Promise<T>): Promise<T | undefined> {
  if (deadline === Infinity) {
    return promise;
  }
  return new Promise((resolve, reject) => {
    const remainingMs = Math.max(Math.ceil(deadline - performance.now()), 0);
    // A timer can fire up to a millisecond early.
    const timer = setTimeout(() => resolve(undefined), remainingMs + 1);
    promise.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
