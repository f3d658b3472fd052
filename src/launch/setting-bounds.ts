/** The values that a numeric setting may have. */
export interface Bounds {
  readonly min: number;
  readonly max?: number;
  /** A limit that holds for the server's environment variable, but not for the option of the module. */
  readonly maxInEnvironment?: number;
}

/** The longest time that a setting gives to a timer. Timers fire at once when they are set beyond 24 days. */
const SECONDS_IN_A_DAY = 86_400;

/** The bounds of the numeric options, for the module and for the server's environment variables. */
export const SETTING_BOUNDS = {
  jobConcurrency: { min: 1, maxInEnvironment: 10_000 },
  leaseSeconds: { min: 2, max: SECONDS_IN_A_DAY },
  shutdownSeconds: { min: 0, maxInEnvironment: SECONDS_IN_A_DAY },
  maxWaitingLaunches: { min: 1 },
  maxRunningPerCaller: { min: 1 },
  maxStoredBytesPerCaller: { min: 1 },
  databasePoolSize: { min: 2, max: 10_000 },
  maxUploadBytes: { min: 1 },
  maxUploadFiles: { min: 1 },
  uploadIdleSeconds: { min: 1, maxInEnvironment: SECONDS_IN_A_DAY },
} as const satisfies Record<string, Bounds>;

/** The values of the option `role`. */
export const PROCESS_ROLES = ['api', 'worker', 'all'] as const;

/** Returns the value of a module option, or throws if it is not a number within the option's bounds. */
export function checkBounds(name: keyof typeof SETTING_BOUNDS, value: number): number {
  const { min, max = Infinity }: Bounds = SETTING_BOUNDS[name];
  // Written this way round, so that NaN fails too.
  const reachesMin = typeof value === 'number' && value >= min;
  if (!reachesMin) {
    throw new RangeError(`The option ${name} must be a number from ${min}, not ${JSON.stringify(value)}.`);
  }
  if (value > max) {
    throw new RangeError(`The option ${name} must be ${max} at most, not ${value}.`);
  }
  return value;
}

/** Like `checkBounds`, for a count that may be left out. */
export function checkOptionalWholeNumber(
  name: keyof typeof SETTING_BOUNDS,
  value: number | undefined,
): number | undefined {
  if (value !== undefined && !Number.isInteger(checkBounds(name, value))) {
    throw new RangeError(`The option ${name} must be a whole number, not ${value}.`);
  }
  return value;
}
