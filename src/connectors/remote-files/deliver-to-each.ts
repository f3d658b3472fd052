import { FatalError, messageOf } from '../../core/errors.js';
import type { StepRun } from '../../core/run.js';

/** The tasklet is called once for each round with the same run, and with a new run after a restart. */
const failuresByRun = new WeakMap<StepRun, Map<string, unknown>>();

/**
 * One round of a delivery tasklet, for the first target that has work left. `runRound` tells whether it found any. A
 * target that fails is left out from then on, and fails the step once the others have their files.
 */
export async function deliverToEach<Target extends { readonly name: string }>(
  run: StepRun,
  targets: readonly Target[],
  runRound: (target: Target) => Promise<boolean>,
): Promise<void | 'continue'> {
  const failures = failuresByRun.get(run) ?? new Map<string, unknown>();
  failuresByRun.set(run, failures);
  for (const target of targets.filter(({ name }) => !failures.has(name))) {
    try {
      const didWork = await runRound(target);
      if (didWork) {
        return 'continue';
      }
    } catch (error) {
      run.signal.throwIfAborted();
      failures.set(target.name, error);
      return 'continue';
    }
  }
  const errors = targets.filter(({ name }) => failures.has(name)).map(({ name }) => failures.get(name));
  if (errors.length > 0) {
    failuresByRun.delete(run);
    throw new FatalError(errors.map(messageOf).join('; '), { cause: errors[0] });
  }
}
