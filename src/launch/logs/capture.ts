import { Logger } from '@nestjs/common';
import { LOG_LEVELS, type LogLine } from '../../repository/log-lines.js';
import { currentRun, currentRunLog } from '../run/run-context.js';
import { textOf } from './line-text.js';

type Level = LogLine['level'];
type LogMethods = Record<Level, (...values: unknown[]) => void>;

let isInstalled = false;
let isPaused = false;

/**
 * Makes Nest's `Logger` also add each line to the log of the run that it is written in. Nest has no hook for that, and
 * a host may replace its logger at any time, so the methods that lead to any logger are wrapped. Their output stays as
 * it is.
 */
export function captureNestLogger(): void {
  if (isInstalled) {
    return;
  }
  isInstalled = true;
  for (const methods of [Logger.prototype, Logger] as LogMethods[]) {
    for (const level of LOG_LEVELS) {
      const write = methods[level];
      methods[level] = function (...values) {
        if (!isPaused) {
          addLoggedValues(level, values);
        }
        // One of these methods may call another with the same line.
        withoutCapture(() => write.apply(this, values));
      };
    }
  }
}

/** Keeps what `write` logs out of the run's log. */
export function withoutCapture(write: () => void): void {
  const wasPaused = isPaused;
  isPaused = true;
  try {
    write();
  } finally {
    isPaused = wasPaused;
  }
}

/** Adds a line to the log of the run that the calling code is part of, if there is one. */
export function addToRunLog(line: Omit<LogLine, 'at' | 'step'>): void {
  currentRunLog()?.add({ ...line, step: currentRun()?.step ?? null });
}

/** Stores the lines so far. It comes before a run's end, so that whoever sees the end finds the log complete. */
export async function flushRunLog(): Promise<void> {
  await currentRunLog()?.flush();
}

function addLoggedValues(level: Level, values: readonly unknown[]): void {
  const isDetail = level === 'debug' || level === 'verbose';
  if (!currentRunLog() || (isDetail && !Logger.isLevelEnabled(level))) {
    return;
  }
  try {
    addToRunLog({ level, ...textOf(values) });
  } catch {
    // A value that cannot be shown must not fail the code that logs it.
  }
}
