const waitingTasks: (() => void)[] = [];
let wakeLoop = () => {};

/**
 * Runs `work` without the caller's async context, and so outside the caller's request and transaction.
 *
 * An `AsyncResource` would leave only `AsyncLocalStorage` behind. cls-hooked, which typeorm-transactional uses by
 * default, keeps the caller's context in it. So the work is handed to a loop that began when this file was loaded.
 */
export function runDetached<T>(work: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    waitingTasks.push(() => void Promise.resolve().then(work).then(resolve, reject));
    wakeLoop();
  });
}

async function startWaitingTasks(): Promise<never> {
  for (;;) {
    await new Promise<void>((resolve) => {
      wakeLoop = resolve;
    });
    for (const start of waitingTasks.splice(0)) {
      start();
    }
  }
}

void startWaitingTasks();
